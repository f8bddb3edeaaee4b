/** A refusal. `code` is the server's `extensions.code`, such as `UNAUTHENTICATED`, `FORBIDDEN` or `RATE_LIMITED`. */
export class AccessError extends Error {
  override readonly name = 'AccessError';

  constructor(
    readonly code: string,
    message: string,
    /** Why a token was refused, such as `EXPIRED`. */
    readonly reason?: string,
  ) {
    super(message);
  }
}

export function isUnauthenticated(error: unknown): boolean {
  return error instanceof AccessError && error.code === 'UNAUTHENTICATED';
}
