import { isRequiredArgument } from 'graphql';
import { printCondition } from '../../policy/conditions/print.js';
import { settle, type Known } from '../../policy/conditions/settle.js';
import type { PathOperand } from '../../policy/conditions/types.js';
import type { Check, Explanation, Viewer } from '../../policy/types.js';
import { requirementChecks } from '../checks.js';
import type { CompiledSchema, DeclaredCondition } from '../compile/compiled-schema.js';
import { describeRequirement } from '../compile/describe-requirement.js';
import { deniedInput } from '../denied-input.js';
import { askedConditions } from './asked-conditions.js';
import { failedParts, wantedBy } from './failed-parts.js';
import { unknownInput, withWrittenDefaults, writtenArguments } from './written-inputs.js';

/** The data for a question about a field. Enums are given by name. */
export interface Given {
  readonly row?: unknown;
  readonly args?: unknown;
  /** For an argument or an input field. */
  readonly value?: unknown;
}

/** A decision on some data. */
interface Judged {
  readonly explanation: Explanation;
  /** For a denial that more data might lift, what was not given. */
  readonly wanted: readonly string[];
}

/** Why some arguments cannot be those of the field at a coordinate, or null. */
export function argumentsProblem(
  { fields }: CompiledSchema,
  coordinate: string,
  args: unknown,
): string | null {
  const [name = ''] = coordinate.split('(');
  const unknown = unknownInput(args, fields.get(name)?.definition.args ?? []);
  return unknown === undefined ? null : `${name} has no ${unknown}.`;
}

/** Judges the conditions at a coordinate that the viewer may use. `passed` are the checks that needed no data. */
export function explainConditions(
  compiled: CompiledSchema,
  viewer: Viewer,
  coordinate: string,
  given: Given,
  passed: readonly Check[] = [],
): Judged {
  const checks = [...passed];
  const problem = argumentsProblem(compiled, coordinate, given.args);
  if (problem) return { explanation: { allowed: false, reason: problem, checks }, wanted: [] };

  const field = compiled.fields.get(coordinate.split('(')[0] ?? '');
  const inputs = field?.definition.args ?? [];
  const argument = /\((\w+):\)/.exec(coordinate)?.[1];
  const args = writtenArguments(
    { ...(given.args as object), ...(argument && given.value !== undefined && { [argument]: given.value }) },
    inputs,
  );
  const value = argument ? args[argument] : given.value;
  const known = { viewer, levels: compiled.levels, now: Date.now(), row: given.row, args, value };
  const isOmitted = ({ from, path: [name = ''] }: PathOperand): boolean =>
    from === 'value'
      ? value === undefined && coordinate !== field?.coordinate
      : given.args === undefined ||
        inputs.some((input) => input.name === name && isRequiredArgument(input) && !(name in args));
  const failures: { reason: string; wanted: string[] }[] = [];

  function judge(conditions: readonly DeclaredCondition[], data: Known): void {
    for (const { written, unmet, source } of conditions) {
      const holds = settle(written, data) === true;
      const requirement = unmet.owner ? { condition: printCondition(written) } : unmet;
      const listed = checks.findIndex((check) => check.requirement === unmet);
      // One input field is judged for each item of a list, and a later item must not hide a failure.
      if (!checks[listed]?.unmet)
        checks[listed < 0 ? checks.length : listed] = {
          requirement,
          source,
          unmet: holds ? null : requirement,
        };
      if (holds) continue;
      const reason = `Denied by ${source}: ${failedParts(written, data).join('; ')}.`;
      failures.push({ reason, wanted: wantedBy(written, data, isOmitted) });
    }
  }

  deniedInput(withWrittenDefaults(field?.args ?? [], inputs), args, (input, value) => {
    const failed = requirementChecks(compiled, viewer, input.requirements).find(({ unmet }) => unmet);
    if (failed?.unmet) {
      checks.push(failed);
      const needs = describeRequirement(failed.unmet).join(' and ');
      failures.push({ reason: `Denied by ${failed.source}, which requires ${needs}.`, wanted: [] });
    } else judge(input.conditions, { ...known, value });
    return null;
  });
  // An argument that has a value was judged among the others.
  if (!argument || value === undefined) judge(compiled.inputs.get(coordinate)?.conditions ?? [], known);
  if (field) {
    const { always, onResult } = askedConditions(compiled, field);
    judge('row' in given ? [...always, ...onResult] : always, known);
  }

  const certain = failures.find(({ wanted }) => wanted.length === 0);
  const reason = (certain ?? failures[0])?.reason ?? 'Allowed: every requirement and condition holds.';
  return {
    explanation: { allowed: failures.length === 0, reason, checks },
    wanted: certain ? [] : [...new Set(failures.flatMap(({ wanted }) => wanted))],
  };
}
