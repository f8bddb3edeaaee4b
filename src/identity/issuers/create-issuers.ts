import { decodeJwt, jwtVerify } from 'jose';
import { Refusal } from '../../store/refusal.js';
import { isStorable } from '../../store/text.js';
import { UnavailableError } from '../../store/unavailable-error.js';
import { asTokenError, TokenError } from '../token-error.js';
import { issuerKeys } from './issuer-keys.js';
import { claimAt, mapClaims } from './map-claims.js';
import type { Issuers, OutsideCaller, TrustedIssuer } from './types.js';

/** A token from further in the future would outrank every later one. */
const MAX_SKEW_MS = 60_000;

interface Parts {
  readonly levels: readonly string[];
  readonly userIdOf: (caller: OutsideCaller) => Promise<string>;
  readonly onError: (error: unknown) => void;
}

/** Verifies outside tokens, each by the keys, audience and algorithms of the issuer that it names. */
export function createIssuers(
  trusted: readonly TrustedIssuer[],
  { levels, userIdOf, onError }: Parts,
): Issuers {
  const byName = new Map(
    trusted.map((each) => [each.issuer as unknown, { ...each, keys: issuerKeys(each, onError) }]),
  );

  return {
    trusts: (issuer) => byName.has(issuer),
    async verify(token) {
      const config = byName.get(decodeJwt(token).iss);
      if (!config) throw new TokenError('WRONG_ISSUER');
      const { issuer, keys, audience, audienceClaim = 'aud', algorithms = ['RS256', 'ES256'] } = config;
      const { payload } = await jwtVerify(token, keys, {
        issuer,
        algorithms: [...algorithms],
        // Without `iat`, an old token could not be told from a new one, and would bring back what was taken away.
        requiredClaims: ['exp', 'sub', ...((config.roles ?? config.level ?? config.clientId) ? ['iat'] : [])],
      }).catch((error: unknown) =>
        Promise.reject(error instanceof UnavailableError ? error : asTokenError(error)),
      );

      const accepted: unknown[] = [audience].flat();
      if (![claimAt(payload, audienceClaim)].flat().some((each) => accepted.includes(each)))
        throw new TokenError('WRONG_AUDIENCE');
      const { sub, iat, exp, email, email_verified: verified, name } = payload;
      if (typeof sub !== 'string' || sub === '' || sub.length > 255 || !isStorable(sub))
        throw new TokenError('INVALID');

      if ((iat ?? 0) * 1000 > Date.now() + MAX_SKEW_MS) throw new TokenError('NOT_YET_VALID');
      const userId = await userIdOf({
        issuer,
        subject: sub,
        // A token with no `iat` counts as older than any other.
        issuedAt: new Date(Math.floor(iat ?? 0) * 1000),
        email: typeof email === 'string' && (verified === true || verified === 'true') ? email : null,
        name: typeof name === 'string' ? name : null,
        claims: mapClaims(payload, config, levels),
      }).catch((error: unknown) => {
        if (!(error instanceof Refusal)) throw error;
        onError(error);
        throw new TokenError('INVALID');
      });
      return { userId, expiresAt: Number(exp) * 1000 };
    },
  };
}
