import { createLocalJWKSet, errors, jwtVerify, SignJWT } from 'jose';
import { LRUCache } from 'lru-cache';
import { ALGORITHM, type SigningKeys } from './signing-keys.js';
import { TokenError, type TokenFault } from './token-error.js';
import type { AccessTokens, TokenSettings } from './types.js';

/** The cache's bound, in characters of token text. */
const REMEMBERED_SIZE = 16 * 1024 * 1024;

/** A longer `roles` claim is left out, or the token would outgrow a cookie and then a header. */
const MAX_ROLES_CLAIM = 1500;

const CLAIM_FAULTS: Partial<Record<string, TokenFault>> = {
  nbf: 'NOT_YET_VALID',
  iss: 'WRONG_ISSUER',
  aud: 'WRONG_AUDIENCE',
};

/** Signs and verifies access tokens. A good token is remembered until it expires; a bad one never is. */
export function createAccessTokens(keys: SigningKeys, settings: TokenSettings): AccessTokens {
  const { issuer, audience, lifetimeSeconds } = settings;
  const keySet = createLocalJWKSet(keys.jwks);
  const verified = new LRUCache<string, { userId: string; expiresAt: number }>({
    maxSize: REMEMBERED_SIZE,
    sizeCalculation: (_, token) => token.length,
  });

  async function verify(token: string): Promise<string> {
    // The last character of a signature has spare bits, so one token could otherwise be spelled 16 ways.
    const signature = token.slice(token.lastIndexOf('.') + 1);
    if (Buffer.from(signature, 'base64url').toString('base64url') !== signature)
      throw new TokenError('INVALID');

    const { payload } = await jwtVerify(token, keySet, {
      algorithms: [ALGORITHM],
      issuer,
      audience,
      requiredClaims: ['exp', 'sub'],
    }).catch((error: unknown) => {
      throw new TokenError(faultOf(error));
    });
    if (typeof payload.sub !== 'string') throw new TokenError('INVALID');
    verified.set(token, { userId: payload.sub, expiresAt: Number(payload.exp) * 1000 });
    return payload.sub;
  }

  return {
    async issue(userId, { roles, level, clientId }) {
      const now = Math.floor(Date.now() / 1000);
      const expiry = now + lifetimeSeconds;
      const fits = JSON.stringify(roles).length <= MAX_ROLES_CLAIM;
      const accessToken = await new SignJWT({ ...(fits && { roles }), level, clientId })
        .setProtectedHeader({ alg: ALGORITHM, kid: keys.kid, typ: 'JWT' })
        .setSubject(userId)
        .setIssuer(issuer)
        .setAudience(audience)
        .setIssuedAt(now)
        .setExpirationTime(expiry)
        .sign(keys.privateKey);
      return { accessToken, refreshToken: null, expiresAt: new Date(expiry * 1000) };
    },
    subjectOf(token) {
      const known = verified.get(token);
      if (!known) return verify(token);
      if (Date.now() < known.expiresAt) return known.userId;
      verified.delete(token);
      throw new TokenError('EXPIRED');
    },
  };
}

function faultOf(error: unknown): TokenFault {
  if (error instanceof errors.JWTExpired) return 'EXPIRED';
  if (error instanceof errors.JWTClaimValidationFailed) return CLAIM_FAULTS[error.claim] ?? 'INVALID';
  return 'INVALID';
}
