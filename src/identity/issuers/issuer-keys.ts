import { createPublicKey, type JsonWebKey } from 'node:crypto';
import { createLocalJWKSet, errors, type JSONWebKeySet, type JWTVerifyGetKey } from 'jose';
import { UnavailableError } from '../../store/unavailable-error.js';
import { isSafeAddress } from './check-issuers.js';
import type { TrustedIssuer } from './types.js';

const TIMEOUT_MS = 3000;
/** Strangers can send any key id, so the provider is asked at most this often. */
const COOL_DOWN_MS = 1000;
const REFRESH_MS = 5 * 60_000;
/** How long known keys are trusted while the provider is down. */
const MAX_AGE_MS = 24 * 3_600_000;

/** Finds the key for a token. jose's remote key set is not used, as it stops verifying while the provider is down. */
export function issuerKeys(
  { issuer, jwksUri, key }: TrustedIssuer,
  onError: (error: unknown) => void,
): JWTVerifyGetKey {
  if (key !== undefined) {
    const fixed = createPublicKey(typeof key === 'string' ? key : { key: key as JsonWebKey, format: 'jwk' });
    return () => fixed;
  }

  let known: { find: JWTVerifyGetKey; at: number } | undefined;
  let last: { at: number; succeeded: Promise<boolean> } | undefined;

  async function download(): Promise<void> {
    const keys = await fetchJson(jwksUri ?? (await discover(issuer)));
    known = { find: createLocalJWKSet(keys as unknown as JSONWebKeySet), at: Date.now() };
  }

  function reload(): Promise<boolean> {
    if (last && Date.now() - last.at < COOL_DOWN_MS) return last.succeeded;
    const attempt = {
      at: Infinity,
      succeeded: download()
        .then(
          () => true,
          (error: unknown) => (onError(error), false),
        )
        .finally(() => (attempt.at = Date.now())),
    };
    return (last = attempt).succeeded;
  }

  return async (header, token) => {
    const age = Date.now() - (known?.at ?? -Infinity);
    if (known && age < MAX_AGE_MS) {
      if (age > REFRESH_MS) await reload();
      try {
        return await known.find(header, token);
      } catch (error) {
        if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
      }
    }
    if ((await reload()) && known) return known.find(header, token);
    throw new UnavailableError("The token's issuer cannot be reached to check it. Try again shortly.");
  };
}

async function discover(issuer: string): Promise<string> {
  const found = await fetchJson(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`);
  if (found.issuer !== issuer) throw new Error(`The discovery document of ${issuer} names another issuer.`);
  if (typeof found.jwks_uri === 'string' && isSafeAddress(found.jwks_uri)) return found.jwks_uri;
  throw new Error(`The discovery document of ${issuer} has no https jwks_uri.`);
}

async function fetchJson(url: string): Promise<Record<string, unknown>> {
  const response = await fetch(url, { redirect: 'error', signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok) throw new Error(`${url} answered ${response.status}.`);
  return (await response.json()) as Record<string, unknown>;
}
