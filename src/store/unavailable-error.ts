/** Something that a decision depends on cannot be reached, so no decision is made. The message is safe to show. */
export class UnavailableError extends Error {
  override readonly name = 'UnavailableError';
  readonly code = 'SERVICE_UNAVAILABLE';
}
