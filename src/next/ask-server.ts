import { parse } from 'cookie';
import { isUnauthenticated } from '../client/access-error.js';
import { apiAddress, readSnapshot, type Send } from '../client/call-api.js';
import type { Snapshot } from '../policy/snapshot.js';

const TIMEOUT_MS = 10_000;

/** Headers for a call on a visitor's behalf. Their address goes along, so that they do not share one rate limit. */
export function onBehalfOf(incoming: Headers | undefined, token?: string | null, own?: HeadersInit): Headers {
  const headers = new Headers(own);
  const forwarded = incoming?.get('x-forwarded-for');
  if (forwarded) headers.set('x-forwarded-for', forwarded);
  if (token) headers.set('authorization', `Bearer ${token}`);
  return headers;
}

export function sender(url: string, incoming?: Headers, token?: string | null): Send {
  return (init) =>
    fetch(apiAddress(url), {
      ...init,
      headers: onBehalfOf(incoming, token, init.headers),
      cache: 'no-store',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
}

/** The token that a request claims. It means nothing until the server has verified it. */
export function claimedToken(headers: Headers): string | undefined {
  const token =
    /^Bearer +(\S+)$/i.exec(headers.get('authorization') ?? '')?.[1] ??
    parse(headers.get('cookie') ?? '').fw_access;
  return token && /^[\w.-]+$/.test(token) ? token : undefined;
}

/** The server verifies the token, and knows of revocations. One that it refuses makes a guest. */
export async function verifiedSnapshot(
  url: string,
  incoming: Headers,
  token: string | null | undefined,
  fields: boolean,
): Promise<{ snapshot: Snapshot; expiresIn: number | null }> {
  try {
    return await readSnapshot(sender(url, incoming, token), fields);
  } catch (error) {
    if (!token || !isUnauthenticated(error)) throw error;
    return readSnapshot(sender(url, incoming), fields);
  }
}
