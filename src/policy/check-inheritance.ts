import { PolicyError } from './policy-error.js';
import type { Role } from './types.js';

const ON_TRAIL = 1;
const CLEARED = 2;

/** Refuses an unknown parent or a cycle. It keeps its own stack, since a chain may be deeper than the call stack. */
export function checkInheritance(roles: readonly Role[], positions: ReadonlyMap<string, number>): void {
  const states = new Uint8Array(roles.length);
  const trail: { role: Role; position: number; next: number }[] = [];
  const enter = (position: number): void => {
    const role = roles[position];
    if (!role || states[position] === CLEARED) return;
    states[position] = ON_TRAIL;
    trail.push({ role, position, next: 0 });
  };

  for (let start = 0; start < roles.length; start++) {
    enter(start);
    for (let step = trail.at(-1); step; step = trail.at(-1)) {
      const parent = step.role.inherits[step.next];
      if (parent === undefined) {
        states[step.position] = CLEARED;
        trail.pop();
        continue;
      }
      const path = ['roles', step.position, 'inherits', step.next++];
      const position = positions.get(parent);
      if (position === undefined) {
        throw new PolicyError(
          `${step.role.name} inherits the unknown role ${parent}. Declare it, or remove it.`,
          path,
        );
      }
      if (states[position] === ON_TRAIL) {
        const names = trail.map(({ role }) => role.name);
        const cycle = [...names.slice(names.indexOf(parent)), parent].join(' -> ');
        throw new PolicyError(`Roles inherit in a cycle: ${cycle}. Remove one of these links.`, path);
      }
      enter(position);
    }
  }
}
