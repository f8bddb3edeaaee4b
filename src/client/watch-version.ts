const MAX_WAIT_MS = 15_000;
const PING_MS = 20_000;

export interface Watched {
  /** The built-in API's address, which may be relative. */
  readonly address: string;
  readonly WebSocket: unknown;
  readonly token: () => Promise<string | undefined>;
  /** Resolves to whether the client has that version now. Null says that the connection was lost. */
  readonly onVersion: (version: string | null) => Promise<boolean>;
}

/** Follows `accessChanged`, connecting again after any failure. Returns the function that stops. */
export function watchVersion({ address, WebSocket, token, onVersion }: Watched): () => void {
  let isStopped = false;
  let failures = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let hangUp: (() => unknown) | undefined;
  const isRunning = (): boolean => !isStopped;

  async function listen(): Promise<void> {
    const [{ createClient }, bearer] = await Promise.all([import('graphql-ws/client'), token()]);
    if (!isRunning()) return;
    const socket = createClient({
      url: new Request(address).url.replace(/^http/, 'ws'),
      webSocketImpl: WebSocket,
      connectionParams: bearer ? { authorization: `Bearer ${bearer}` } : {},
      retryAttempts: 0,
      keepAlive: PING_MS,
      connectionAckWaitTimeout: PING_MS,
      on: {
        // A network that vanishes sends no close.
        ping(received) {
          if (!received) timer = setTimeout(() => socket.terminate(), PING_MS);
        },
        pong: () => clearTimeout(timer),
      },
    });
    const events = socket.iterate<{ accessChanged: string | null }>({ query: 'subscription{accessChanged}' });
    hangUp = () => events.return?.();
    for await (const { data } of events) {
      // A version that the client cannot get is another viewer's: the socket began with a stale cookie.
      if (!data?.accessChanged || !(await onVersion(data.accessChanged))) return;
      failures = 0;
    }
  }

  async function run(): Promise<void> {
    await listen().catch(() => undefined);
    clearTimeout(timer);
    if (isRunning()) await onVersion(null);
    const wait = Math.min(MAX_WAIT_MS, 250 * 2 ** failures++) * (0.5 + Math.random() / 2);
    if (isRunning()) timer = setTimeout(() => void run(), wait);
  }

  void run();
  return () => {
    isStopped = true;
    clearTimeout(timer);
    hangUp?.();
  };
}
