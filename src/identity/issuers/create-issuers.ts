import { decodeJwt, jwtVerify } from 'jose';
import { Refusal } from '../../store/refusal.js';
import { UnavailableError } from '../../store/unavailable-error.js';
import { asIssuerTokenError, TokenError } from '../token-error.js';
import { carriedFacts } from './carried-facts.js';
import { checkToken, MAX_SKEW_SECONDS, subjectOf } from './check-token.js';
import { issuerKeys } from './issuer-keys.js';
import { mapClaims } from './map-claims.js';
import type { Issuers, OutsideCaller, TrustedIssuer } from './types.js';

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
    isEmpty: byName.size === 0,
    trusts: (issuer) => byName.has(issuer),
    async verify(token) {
      const config = byName.get(decodeJwt(token).iss);
      if (!config) throw new TokenError('WRONG_ISSUER');
      const { issuer, keys, subjectClaim = 'sub', algorithms = ['RS256', 'ES256'] } = config;
      const { payload, protectedHeader } = await jwtVerify(token, keys, {
        issuer,
        algorithms: [...algorithms],
        clockTolerance: MAX_SKEW_SECONDS,
        // Without `iat`, an old token could not be told from a new one, and would bring back what was taken away.
        requiredClaims: ['exp', ...((config.roles ?? config.level ?? config.clientId) ? ['iat'] : [])],
      }).catch((error: unknown) =>
        Promise.reject(error instanceof UnavailableError ? error : asIssuerTokenError(error)),
      );

      checkToken(protectedHeader, payload, config);
      const subject = subjectOf(payload, subjectClaim);
      const claims = mapClaims(payload, config, levels);
      const carried = carriedFacts(payload, config);
      const { iat, exp, email, email_verified: verified, name } = payload;
      const userId = await userIdOf({
        issuer,
        subject,
        subjectClaim,
        // A token with no `iat` counts as older than any other.
        issuedAt: new Date(Math.floor(iat ?? 0) * 1000),
        email: typeof email === 'string' && (verified === true || verified === 'true') ? email : null,
        name: typeof name === 'string' ? name : null,
        claims,
      }).catch((error: unknown) => {
        if (!(error instanceof Refusal)) throw error;
        onError(error);
        throw new TokenError('INVALID');
      });
      return { userId, credential: { subject, claims, carried }, expiresAt: Number(exp) * 1000 };
    },
  };
}
