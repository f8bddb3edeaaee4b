/** The levels of a policy that names none, lowest first. */
export const DEFAULT_LEVELS: readonly string[] = Object.freeze(['INTRO', 'BASIC', 'PREMIUM']);
