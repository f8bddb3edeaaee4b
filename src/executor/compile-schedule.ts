import type { Selection } from './selection.js';

/** V8 does not optimise a very long function. */
const MOST_STEPS = 100;
/** V8 holds about 2 kB of each compiled step until long after its plan has gone. */
const STEPS_AN_HOUR = 10_000;
const HOUR_MS = 3_600_000;

/** Is told of each object that a selection makes, and says when to compile it. */
export type CompileSchedule = (selection: Selection) => boolean;

/** Compiles a selection once it has made `afterRows` objects, within a budget that no run of queries can exceed. */
export function compileSchedule(afterRows: number): CompileSchedule {
  let budget = { steps: 0, until: -Infinity };
  return (selection) => {
    if (selection.rows++ !== afterRows) return false;
    const { steps } = selection;
    if (steps.length > MOST_STEPS) return false;
    const now = performance.now();
    if (now >= budget.until) budget = { steps: STEPS_AN_HOUR, until: now + HOUR_MS };
    if (budget.steps < steps.length) {
      selection.rows = 0;
      return false;
    }
    budget.steps -= steps.length;
    return true;
  };
}
