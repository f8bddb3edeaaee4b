import type { IncomingHttpHeaders } from 'node:http';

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
