import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import { handleProtocols } from 'graphql-ws';
import type { Logger } from 'pino';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Callers } from './create-callers.js';
import type { Endpoint } from './endpoint.js';
import { serveConnection, type Connection } from './serve-connection.js';

/** The same as the limit on an HTTP body. */
const MAX_MESSAGE_BYTES = 1024 * 1024;
const PING_MS = 15_000;

export interface Sockets {
  /** Closes every socket, and cuts those that are still there after `seconds`. */
  close(seconds: number): Promise<void>;
}

/** Accepts WebSockets at the endpoints' URLs. */
export function serveSockets(
  http: Server,
  endpoints: readonly Endpoint[],
  callers: Callers,
  log: Logger,
): Sockets {
  const server = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES, handleProtocols });
  const connections = new Map<WebSocket, Connection>();

  // Node would drop headers past a count, and `declineUpgrade` could lose a Content-Length. Their size stays limited.
  http.maxHeadersCount = 0;

  // Every socket is admitted here. Fastify's hooks never see an upgrade.
  http.on('upgrade', (request: IncomingMessage, stream: Duplex, head: Buffer) => {
    // An upgrade that is pipelined behind an unanswered request would get that answer written into it.
    if ((stream as { _httpMessage?: unknown })._httpMessage) {
      stream.destroy();
      return;
    }
    const endpoint = endpoints.find(({ url }) => url === request.url?.split('?')[0]);
    if (!endpoint || request.headers.upgrade?.toLowerCase() !== 'websocket') {
      declineUpgrade(http, request, stream, head);
      return;
    }
    server.handleUpgrade(request, stream, head, (socket) => {
      connections.set(socket, serveConnection(socket, request.headers, { endpoint, callers, log }));
      socket.once('close', () => connections.delete(socket));
      dropWhenSilent(socket);
    });
  });

  return {
    async close(seconds) {
      const deadline = setTimeout(() => {
        for (const socket of connections.keys()) socket.terminate();
      }, seconds * 1000);
      const closed = new Promise((resolve) => server.close(resolve));
      for (const connection of connections.values()) void connection.leave();
      await closed;
      clearTimeout(deadline);
    },
  };
}

/**
 * Node hands over every request that offers an upgrade, and some HTTP clients offer h2c with each one. This
 * gives the request back without the offer.
 */
function declineUpgrade(http: Server, request: IncomingMessage, stream: Duplex, head: Buffer): void {
  const { method = '', url = '', httpVersion, headersDistinct } = request;
  const headers = Object.entries(headersDistinct)
    .filter(([name]) => name !== 'upgrade')
    .flatMap(([name, values = []]) => values.map((value) => `${name}: ${value}\r\n`));
  const start = `${method} ${url} HTTP/${httpVersion}\r\n${headers.join('')}\r\n`;
  stream.unshift(Buffer.concat([Buffer.from(start, 'latin1'), head]));
  http.emit('connection', stream);
}

/** A peer that vanished sends no close, and its streams would stay open. */
function dropWhenSilent(socket: WebSocket): void {
  let answered = true;
  const timer = setInterval(() => {
    if (answered) socket.ping();
    else socket.terminate();
    answered = false;
  }, PING_MS).unref();
  socket.on('pong', () => (answered = true));
  socket.once('close', () => clearInterval(timer));
}
