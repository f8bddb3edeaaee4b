import type { IncomingHttpHeaders } from 'node:http';
import type { Viewer } from '../policy/types.js';

/** Where a context holds its `Transport`. A symbol, so that it is no part of the public context. */
export const TRANSPORT = Symbol('transport');

/** How a request arrived. */
export interface Transport {
  /** The client's address. A forwarded one counts only from a trusted proxy. */
  readonly address: string;
  /** Whether the client used HTTPS, directly or through a trusted proxy. */
  readonly secure: boolean;
  /** On a socket, those of the upgrade, with the connection's credentials. */
  readonly headers: IncomingHttpHeaders;
  /** Adds a `Set-Cookie` header to the response. A socket has no response, and so no such method. */
  readonly addCookie?: ((header: string) => void) | undefined;
}

/** Whoever holds a socket open. */
export interface Caller {
  /** The viewer as it is now, or a `TokenError` once the credentials are no longer good. */
  viewer(): Promise<Viewer>;
  /** Calls `recheck` when `viewer` may have a new answer. Returns the function that stops doing so. */
  watch(recheck: () => void): () => void;
}
