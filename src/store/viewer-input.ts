import type { ViewerInput } from '../policy/types.js';
import type { UserRecord } from './types.js';

/** The part of a user that the engine judges. */
export function viewerInput({ id, roles, permissions, level, clientId }: UserRecord): ViewerInput {
  return { id, roles, permissions, level, clientId };
}
