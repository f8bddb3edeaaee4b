import type { Check, Unmet, Viewer } from '../policy/types.js';
import { describeRequirement } from './describe-requirement.js';

/** Why something was denied, before it becomes an error at a path. */
export interface Denial {
  readonly message: string;
  readonly code: 'UNAUTHENTICATED' | 'FORBIDDEN';
  /** `Type.field`, `Type.field(argument:)` or `Input.field`. */
  readonly coordinate: string;
  /** The parts that failed. `owner` means that the row is not the viewer's, or does not exist. */
  readonly unmet: Unmet & { readonly owner?: true };
}

/** The denial for a set of checks of which at least one failed. */
export function denialFor(viewer: Viewer, coordinate: string, checks: readonly Check[]): Denial {
  const failed = checks.flatMap(({ unmet }) => unmet ?? []);
  const hopeless = failed.find(({ audience }) => audience === 'NOBODY');
  const unmet = hopeless ?? failed.reduce<Unmet>((first, next) => ({ ...next, ...first }), {});
  const needs = [...new Set(failed.flatMap(describeRequirement))].join(' and ');
  return {
    message: hopeless ? `${coordinate} is closed to you.` : `${coordinate} requires ${needs}.`,
    code: viewer.id === null && !hopeless ? 'UNAUTHENTICATED' : 'FORBIDDEN',
    coordinate,
    unmet,
  };
}

/** The one denial for a row that is someone else's and for a row that is missing. */
export function ownerDenial(viewer: Viewer, coordinate: string): Denial {
  return {
    message: `${coordinate} is for the row's owner: the row is not yours, or does not exist.`,
    code: viewer.id === null ? 'UNAUTHENTICATED' : 'FORBIDDEN',
    coordinate,
    unmet: { owner: true },
  };
}
