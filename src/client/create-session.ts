import { isUnauthenticated } from './access-error.js';
import { apiAddress, logIn, logOut, refreshLogin, type Send, type Tokens } from './call-api.js';
import type { ClientOptions } from './types.js';

/** The caller's credentials: where they are kept, and how they are renewed. */
export interface Session {
  readonly fetch: typeof fetch;
  /** Sends to the built-in API through `fetch`. */
  readonly send: Send;
  /** The bearer token, renewed first if it is due. Undefined for a guest and in cookie mode. */
  token(): Promise<string | undefined>;
  /** Resolves to whether there are new credentials. Calls that overlap share one request. */
  refresh(): Promise<boolean>;
  /** Notes how many seconds the credentials have left. */
  expect(seconds: number | null): void;
  login(email: string, password: string): Promise<void>;
  logout(all: boolean): Promise<void>;
  /** Hears of logins, logouts and new tokens in other tabs. Returns the function that stops. */
  listen(onChange: (isSwitch: boolean) => void): () => void;
}

/** `replaces` is the access token that was held before. `isSwitch` marks a login or a logout. */
type News = { readonly tokens: Tokens | null; readonly replaces?: string; readonly isSwitch?: boolean };
type Message = News | 'hello';

/** Changes to the login take turns, so one that hangs would hold up the rest. */
const TIMEOUT_MS = 10_000;

export function createSession({ url = '', storage, token: supply }: ClientOptions): Session {
  const inBrowser = typeof document !== 'undefined';
  const address = apiAddress(url);
  const name = `fieldwarden:${url}`;
  const inCookies = !supply && (storage ?? (inBrowser ? 'cookie' : 'memory')) === 'cookie';
  const shelf = typeof storage === 'object' ? storage : undefined;
  const credentials = inCookies ? 'include' : 'omit';
  const anonymous: Send = (init) =>
    fetch(address, { ...init, credentials, signal: AbortSignal.timeout(TIMEOUT_MS) });

  let held: Tokens | null = null;
  let dueAt = Infinity;
  let switches = 0;
  let lifetime: number | null = null;
  let refreshing: Promise<boolean> | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  let channel: BroadcastChannel | undefined;

  function tokens(): Tokens | null {
    try {
      return shelf ? (JSON.parse(shelf.getItem(name) ?? 'null') as Tokens | null) : held;
    } catch {
      return null;
    }
  }

  function keep(next: Tokens | null): void {
    held = inCookies ? null : next;
    // Until the next snapshot tells, new credentials are taken to last as long as any that were seen.
    dueAt = dueTime(next && lifetime);
    if (held) shelf?.setItem(name, JSON.stringify(held));
    else shelf?.removeItem(name);
  }

  /** Tokens go along, because tabs share neither memory nor `sessionStorage`. */
  function announce(news: News): void {
    if (!inBrowser || supply) return;
    const sender = channel ?? new BroadcastChannel(name);
    sender.postMessage(news);
    if (!channel) sender.close();
  }

  function switchTo(next: Tokens | null): void {
    const replaces = tokens()?.accessToken;
    switches++;
    keep(next);
    announce({ tokens: held, replaces, isSwitch: true });
  }

  /** Changes to the login take turns, across tabs too, so that a late refresh cannot undo a logout. */
  function inTurn<T>(work: () => Promise<T>): Promise<T> {
    const locks = inBrowser ? (navigator.locks as LockManager | undefined) : undefined;
    const result = queue.then(() => (locks ? (locks.request(name, work) as Promise<T>) : work()));
    queue = result.catch(() => undefined);
    return result;
  }

  async function renew(stale: string | undefined): Promise<boolean> {
    const current = tokens();
    // Another tab may have refreshed, or logged out, while this one waited.
    if (!inCookies && (!current || current.accessToken !== stale)) return current !== null;
    try {
      keep(await refreshLogin(anonymous, current?.refreshToken));
      if (!inCookies) announce({ tokens: held, replaces: stale });
      return true;
    } catch (error) {
      if (!isUnauthenticated(error)) throw error;
      keep(null);
      return false;
    }
  }

  function refresh(stale = tokens()?.accessToken): Promise<boolean> {
    if (supply) return Promise.resolve(false);
    return (refreshing ??= inTurn(() => renew(stale)).finally(() => (refreshing = undefined)));
  }

  async function token(): Promise<string | undefined> {
    // Asked every time: only its source knows of a sign-out, or of another user.
    if (supply) return (await supply()) ?? undefined;
    if (refreshing ?? Date.now() >= dueAt) await refresh();
    return tokens()?.accessToken;
  }

  const authorized: typeof fetch = async (input, init) => {
    const request = new Request(input, init);
    if (new URL(request.url).origin !== new URL(new Request(address).url).origin) return fetch(request);
    function sendWith(bearer: string | undefined): Promise<Response> {
      const headers = new Headers(request.headers);
      // The server refuses a GET that a browser would send without a preflight.
      headers.set('apollo-require-preflight', 'true');
      if (bearer) headers.set('authorization', `Bearer ${bearer}`);
      return fetch(request.clone(), { headers, credentials });
    }
    const began = switches;
    const used = await token();
    const response = await sendWith(used);
    // A request that got 401 has not run. It is never sent again as someone else.
    const mayRetry =
      response.status === 401 && began === switches && (await refresh(used)) && began === switches;
    return mayRetry ? sendWith(tokens()?.accessToken) : response;
  };

  /** An access token that has run out ends nothing, so it is renewed for one more try. */
  async function endLogin(all: boolean, mayRenew: boolean): Promise<void> {
    const bearer = tokens()?.accessToken;
    const signed: Send = (init) =>
      anonymous({
        ...init,
        headers: { ...(init.headers as object), ...(bearer && { authorization: `Bearer ${bearer}` }) },
      });
    try {
      await logOut(signed, all);
    } catch (error) {
      if (!isUnauthenticated(error) || !mayRenew) throw error;
      if (await renew(bearer)) await endLogin(all, false);
    }
  }
  const send: Send = (init) => authorized(address, init);

  return {
    fetch: authorized,
    send,
    token,
    refresh: () => refresh(),
    expect(seconds) {
      if (seconds !== null) lifetime = Math.max(lifetime ?? 0, seconds);
      dueAt = dueTime(seconds);
    },
    login: (email, password) =>
      inTurn(async () => {
        if (supply)
          throw new TypeError('This client takes its token from the "token" option. Sign in there.');
        switchTo(await logIn(anonymous, email, password, inCookies));
      }),
    async logout(all) {
      if (supply) throw new TypeError('This client takes its token from the "token" option. Sign out there.');
      await inTurn(async () => {
        await endLogin(all, true).catch((error: unknown) => {
          // Tokens can be forgotten here. Only the server can clear cookies, so that login stands.
          if (!inCookies) switchTo(null);
          throw error;
        });
        switchTo(null);
      });
    },
    listen(onChange) {
      // On a server, a channel would join the clients of different users.
      if (!inBrowser) return () => undefined;
      const own = (channel = new BroadcastChannel(name));
      own.onmessage = ({ data }: MessageEvent<Message>) => {
        if (supply) return;
        if (data === 'hello') {
          if (held && !shelf) announce({ tokens: held });
          return;
        }
        if (data.isSwitch) switches++;
        if (!shelf || tokens()?.accessToken === data.replaces) keep(data.tokens);
        onChange(data.isSwitch === true);
      };
      own.postMessage('hello');
      return () => {
        own.close();
        channel = undefined;
      };
    },
  };
}

/** A cookie may end up to a second before its token. */
function dueTime(seconds: number | null): number {
  return seconds === null ? Infinity : Date.now() + (seconds - 1) * 800;
}
