import { decodeJwt } from 'jose';
import type { Viewer } from '../policy/types.js';
import type { Rights } from '../store/types.js';
import { TokenError } from './token-error.js';
import type { AccessTokens } from './types.js';

const BEARER = /^Bearer +(\S+)$/i;

/** The viewer behind an Authorization header. Only a missing header is a guest; a bad one is a `TokenError`. */
export async function authenticate(
  tokens: AccessTokens,
  rights: Rights,
  authorization: string | undefined,
): Promise<Viewer> {
  if (authorization === undefined) return rights.policy.viewer(null);
  const token = BEARER.exec(authorization)?.[1];
  if (token === undefined) throw new TokenError('MALFORMED');
  // The token says who is calling. What they hold comes from the store.
  const viewer = await rights.viewerOf(await tokens.subjectOf(token));
  if (!viewer) throw new TokenError('INACTIVE_USER');
  return viewer;
}

/** When a header that `authenticate` has accepted stops being good, as `Date.now()` counts. */
export function expiryOf(authorization: string | undefined): number {
  const token = BEARER.exec(authorization ?? '')?.[1];
  return token === undefined ? Infinity : Number(decodeJwt(token).exp) * 1000;
}
