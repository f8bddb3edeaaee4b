import type { Viewer } from '../policy/types.js';

/** What a login returns. */
export interface Tokens {
  readonly accessToken: string;
  readonly refreshToken: string | null;
  readonly expiresAt: Date;
}

export interface Logins {
  /** Throws the same `Refusal` for an unknown email, a wrong password and a suspended user. */
  login(email: string, password: string): Promise<Tokens>;
}

export interface TokenSettings {
  readonly issuer: string;
  readonly audience: string;
  readonly lifetimeSeconds: number;
}

export interface AccessTokens {
  issue(userId: string, viewer: Viewer): Promise<Tokens>;
  /** The user's id, or a `TokenError`. Synchronous for a token that has been verified before. */
  subjectOf(token: string): string | Promise<string>;
}
