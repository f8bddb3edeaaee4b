import { EventEmitter, on } from 'node:events';
import { createClient } from 'graphql-ws';
import { WebSocket } from 'ws';

/**
 * Opens one graphql-ws socket to the server whose origin is `url`. `closed` resolves to `{ code, reason }`.
 *
 * @example
 * const socket = connect(url, { token });
 * const stream = socket.subscribe('subscription { news }');
 * await stream.next(); // { data }, { errors }, { refused: errors }, { closed: { code, reason } } or 'complete'
 */
export function connect(url, { token, params, headers, path = '/graphql' }: Record<string, unknown> = {}) {
  let onClosed;
  const closed = new Promise((resolve) => (onClosed = resolve));
  const client = createClient({
    url: url.replace(/^http/, 'ws') + path,
    webSocketImpl: class extends WebSocket {
      constructor(address, protocol) {
        super(address, protocol, { headers });
      }
    },
    connectionParams: params ?? (token ? { authorization: `Bearer ${token}` } : undefined),
    lazy: false,
    retryAttempts: 0,
    onNonLazyError: () => undefined,
    on: { closed: ({ code, reason }) => onClosed({ code, reason }) },
  });

  function subscribe(query, variables = undefined) {
    const emitter = new EventEmitter();
    const messages = on(emitter, 'message');
    const push = (message) => emitter.emit('message', message);
    const stop = client.subscribe(
      { query, variables },
      {
        next: push,
        error: (error) =>
          push(
            Array.isArray(error)
              ? { refused: error }
              : { closed: { code: error.code, reason: error.reason } },
          ),
        complete: () => push('complete'),
      },
    );
    return { next: async () => (await messages.next()).value[0], stop };
  }

  return {
    subscribe,
    /** The first message of an operation. */
    request: (query, variables = undefined) => subscribe(query, variables).next(),
    closed,
    close: () => Promise.resolve(client.dispose()).catch(() => undefined),
  };
}
