import assert from 'node:assert/strict';
import { connect } from 'node:net';

/** Checks that a body has this data, and errors only if `isDenied`. One that equals the last good one needs no parsing. */
export function expecting(data, isDenied = false) {
  let good = Buffer.alloc(0);
  return (body) => {
    if (body.length > 0 && body.equals(good)) return;
    const answer = JSON.parse(body);
    assert.equal(answer.errors !== undefined, isDenied, `Wrong answer: ${body.subarray(0, 300)}`);
    assert.deepEqual(answer.data, data);
    good = body;
  };
}

/**
 * Keeps `connections` requests in flight for `seconds`, and checks every answer. `next` gives each request as
 * `{ token, query, check }`. It writes to bare sockets, because an HTTP client would cost as much as a fast server.
 */
export async function load(url, next, { seconds, connections = 32 }) {
  const { port, host } = new URL(url);
  const began = performance.now();
  const latencies = [];

  const keepAsking = (resolve, reject) => {
    const socket = connect({ host: '127.0.0.1', port, noDelay: true });
    let request, sentAt, received;
    function send() {
      sentAt = performance.now();
      if (sentAt - began > seconds * 1000) return resolve(socket.destroy());
      request = next();
      received = null;
      const body = JSON.stringify({ query: request.query });
      socket.write(
        `POST /graphql HTTP/1.1\r\nhost: ${host}\r\ncontent-type: application/json\r\n` +
          `authorization: Bearer ${request.token}\r\ncontent-length: ${body.length}\r\n\r\n${body}`,
      );
    }
    function hear(chunk) {
      received = received ? Buffer.concat([received, chunk]) : chunk;
      const start = received.indexOf('\r\n\r\n') + 4;
      if (start === 3) return;
      const [, length] = /content-length: (\d+)/i.exec(received.latin1Slice(0, start));
      if (received.length < start + Number(length)) return;
      latencies.push(performance.now() - sentAt);
      request.check(received.subarray(start));
      send();
    }
    socket.setTimeout(60_000, () => socket.destroy());
    socket.on('connect', send).on('data', hear).on('error', reject);
    socket.on('close', () => reject(new Error(`${url} left a request unanswered.`)));
  };
  await Promise.all(Array.from({ length: connections }, () => new Promise(keepAsking)));

  const sorted = Float64Array.from(latencies).sort();
  return {
    count: sorted.length,
    rate: (sorted.length * 1000) / (performance.now() - began),
    p99: sorted[Math.floor(sorted.length * 0.99)],
    worst: sorted.at(-1),
  };
}

/** Returns the function that gives the items in turn, without end. */
export function inRotation(items) {
  let turn = 0;
  return () => items[turn++ % items.length];
}
