const MESSAGES = {
  MALFORMED: 'Send the header as "Authorization: Bearer TOKEN", or leave it out to be a guest.',
  INVALID: 'The token was not signed by this server, or has been altered. Sign in again.',
  EXPIRED: 'The token has expired. Sign in again.',
  NOT_YET_VALID: 'The token is not valid yet. Check the clocks, or sign in again.',
  WRONG_ISSUER: 'The token is from another issuer. Sign in to this server.',
  WRONG_AUDIENCE: 'The token is meant for another service. Sign in to this one.',
  INACTIVE_USER: 'The account is suspended or deleted. Ask an administrator.',
};

export type TokenFault = keyof typeof MESSAGES;

/** Credentials that were sent and are not good. It holds nothing of the token. */
export class TokenError extends Error {
  override readonly name = 'TokenError';
  readonly reason: TokenFault;

  constructor(reason: TokenFault) {
    super(MESSAGES[reason]);
    this.reason = reason;
  }
}
