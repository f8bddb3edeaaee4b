import type { IncomingHttpHeaders } from 'node:http';
import { parse, serialize } from 'cookie';
import type { Tokens } from './types.js';

const NAMES = { access: 'fw_access', refresh: 'fw_refresh' };

export function readCookie({ cookie }: IncomingHttpHeaders, which: keyof typeof NAMES): string | undefined {
  return cookie === undefined ? undefined : parse(cookie)[NAMES[which]] || undefined;
}

export function hasLoginCookie(headers: IncomingHttpHeaders): boolean {
  return (readCookie(headers, 'access') ?? readCookie(headers, 'refresh')) !== undefined;
}

/** The `Set-Cookie` headers that store tokens, or with null clear them. */
export type Cookies = (tokens: Tokens | null, secure: boolean) => string[];

export function createCookies(domain: string | undefined): Cookies {
  return (tokens, secure) => {
    const cookie = (name: string, value = '', until = new Date(0)): string => {
      // Max-Age, because a browser judges Expires by its own clock.
      const maxAge = Math.max(0, Math.floor((until.getTime() - Date.now()) / 1000));
      return serialize(name, value, { httpOnly: true, sameSite: 'lax', path: '/', secure, domain, maxAge });
    };
    return [
      cookie(NAMES.access, tokens?.accessToken, tokens?.expiresAt),
      cookie(NAMES.refresh, tokens?.refreshToken, tokens?.loginExpiresAt),
    ];
  };
}
