import type { Snapshot } from '../policy/snapshot.js';
import { AccessError } from './access-error.js';

/** Sends one operation to the built-in API. */
export type Send = (init: RequestInit) => Promise<Response>;

export interface Tokens {
  readonly accessToken: string;
  readonly refreshToken: string;
}

interface Answer<T> {
  readonly data?: { readonly result?: T | null } | null;
  readonly errors?: readonly {
    readonly message: string;
    readonly extensions?: Partial<Record<'code' | 'reason', string>>;
  }[];
}

export function apiAddress(url: string): string {
  return `${url.replace(/\/+$/, '')}/access/graphql`;
}

/** The value of the root field that is aliased `result`, or an `AccessError` when it has none. */
export async function callApi<T>(send: Send, query: string, variables?: object): Promise<T> {
  const response = await send({
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors: [error] = [] } = (await response.json().catch(() => ({}))) as Answer<T>;
  if (data?.result != null) return data.result;
  throw new AccessError(
    error?.extensions?.code ?? 'SERVICE_UNAVAILABLE',
    error?.message ?? `The server answered ${response.status}. Check its address.`,
    error?.extensions?.reason,
  );
}

/** In cookie mode the tokens are null. */
export function logIn(send: Send, email: string, password: string, cookie: boolean): Promise<Tokens> {
  return callApi(
    send,
    'mutation($email:String!,$password:String!,$cookie:Boolean){result:login(email:$email,password:$password,cookie:$cookie){accessToken refreshToken}}',
    { email, password, cookie },
  );
}

/** Without a token, the refresh cookie is used. */
export function refreshLogin(send: Send, token?: string): Promise<Tokens> {
  return callApi(
    send,
    'mutation($token:String){result:refresh(refreshToken:$token){accessToken refreshToken}}',
    { token },
  );
}

export function logOut(send: Send, all: boolean): Promise<boolean> {
  return callApi(send, 'mutation($all:Boolean){result:logout(all:$all)}', { all });
}

/** The caller's snapshot, and the seconds that their token has left. */
export async function readSnapshot(
  send: Send,
  fields = true,
): Promise<{ snapshot: Snapshot; expiresIn: number | null }> {
  type Me = { snapshot: string; expiresIn: number | null; user?: object | null };
  const ask = (more: string): Promise<Me> =>
    callApi(send, `query($fields:Boolean){result:me{snapshot(fields:$fields)expiresIn ${more}}}`, { fields });
  const me = await ask('user{name email}').catch((error: unknown) => {
    // In the `reject` and `conceal` modes, a viewer who may not read a profile is refused the whole query.
    if (error instanceof AccessError && /^(UNAUTH|FORBIDDEN|GRAPHQL_VALID)/.test(error.code) && !error.reason)
      return ask('');
    throw error;
  });
  const snapshot = JSON.parse(me.snapshot) as Snapshot;
  return {
    snapshot: { ...snapshot, user: snapshot.user && { ...snapshot.user, ...me.user } },
    expiresIn: me.expiresIn,
  };
}
