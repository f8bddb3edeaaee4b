import { createHash, timingSafeEqual } from 'node:crypto';
import type { ApolloServerPlugin, GraphQLRequestListener } from '@apollo/server';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { Counter, Gauge, Registry } from 'prom-client';
import { DenialError, type Denial } from '../../guard/integration.js';
import type { LoginOutcome } from '../../identity/types.js';
import type { Rights } from '../../store/types.js';
import type { WatchedRedis } from '../connect-redis.js';
import type { Callers } from '../create-callers.js';
import type { Settings } from '../settings/settings.js';
import { createObservedSummary } from './observed-summary.js';
import { throttledLog } from './throttled-log.js';
import { endSpan, failSpan, startSpan, traceDenial } from './tracing.js';
import type { ServerContext } from '../types.js';

const LINES_IN_TEN_SECONDS = 20;

export interface Telemetry {
  readonly plugin: ApolloServerPlugin<ServerContext>;
  readonly onDenial: (denial: Denial, context: ServerContext) => void;
  readonly onLogin: (outcome: LoginOutcome, address: string) => void;
  readonly addRoutes: (app: FastifyInstance, callers: Callers) => void;
}

/** Prometheus metrics, spans, and the log of denials and failed logins. No label comes from a caller's text. */
export function createTelemetry(
  { metricsToken }: Settings,
  rights: Rights,
  log: Logger,
  redis?: WatchedRedis,
): Telemetry {
  const registry = new Registry();
  /** Counts by label, and tells prom-client only when it is asked: that checks and hashes the labels at every call. */
  function counter(name: string, help: string, label: string): (value: string) => void {
    const counts = new Map<string, number>();
    new Counter({
      name: `fieldwarden_${name}_total`,
      help,
      labelNames: [label],
      registers: [registry],
      collect() {
        this.reset();
        for (const [value, count] of counts) this.inc({ [label]: value }, count);
      },
    });
    return (value) => void counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  const gauge = (name: string, help: string, read: () => number): Gauge =>
    new Gauge({
      name: `fieldwarden_${name}`,
      help,
      registers: [registry],
      collect() {
        this.set(read());
      },
    });

  const countDecision = counter(
    'decisions',
    'Operations that were executed, by whether anything in them was denied.',
    'result',
  );
  const countDenial = counter('denials', 'Denial errors in responses.', 'code');
  const countObserved = counter(
    'observed_denials',
    'What observed directives would have denied, once for each coordinate in an operation.',
    'code',
  );
  const countLogin = counter('logins', 'Password checks.', 'outcome');
  gauge(
    'revision',
    'The revision of users, roles and rules that this process has applied.',
    () => rights.revision,
  );
  gauge('revision_lag_seconds', 'Time since the revision was last confirmed.', () => rights.age() / 1000);
  gauge('resident_memory_bytes', 'The resident memory of this process.', () => process.memoryUsage.rss());
  if (redis) {
    gauge('redis_up', '1 while Redis is connected and accepts commands, or else 0.', () =>
      Number(redis.isWorking),
    );
    new Counter({
      name: 'fieldwarden_redis_failures_total',
      help: 'Commands to Redis, and attempts to connect, that failed.',
      registers: [registry],
      collect() {
        this.reset();
        this.inc(redis.failures);
      },
    });
  }

  /** The coordinates whose rows have lacked a property. The schema bounds it. */
  const incomplete = new Set<string>();
  const logDenial = throttledLog(log, 'info', 'Denied', LINES_IN_TEN_SECONDS);
  const logObserved = throttledLog(log, 'info', 'Would be denied', LINES_IN_TEN_SECONDS);
  const summary = createObservedSummary();
  const logLogin = throttledLog(log, 'warn', 'A login failed', LINES_IN_TEN_SECONDS);
  const listener: GraphQLRequestListener<ServerContext> = {
    willSendResponse(request) {
      endSpan(request);
      const {
        errors,
        response: { body },
      } = request;
      if (body.kind === 'single' && body.singleResult.data === undefined) return Promise.resolve();
      countDecision(errors?.some((error) => error instanceof DenialError) ? 'denied' : 'allowed');
      return Promise.resolve();
    },
  };

  return {
    plugin: {
      requestDidStart(request) {
        startSpan(request);
        return Promise.resolve(listener);
      },
      unexpectedErrorProcessingRequest({ requestContext }) {
        failSpan(requestContext.contextValue, 'INTERNAL_SERVER_ERROR');
        return Promise.resolve();
      },
    },
    onDenial(denial, context) {
      traceDenial(denial, context);
      const { viewer, requestId } = context;
      const { code, coordinate, missing, observed } = denial;
      if (observed) {
        countObserved(code);
        summary.add(denial);
        logObserved({ requestId, userId: viewer.id, coordinate, code });
        return;
      }
      if (missing && !incomplete.has(coordinate)) {
        incomplete.add(coordinate);
        log.warn(
          { coordinate, missing },
          'A row was denied for want of a property. Load it, or supply it in "relations"',
        );
      }
      countDenial(code);
      logDenial({ requestId, userId: viewer.id, coordinate, code });
    },
    onLogin(outcome, address) {
      countLogin(outcome);
      // Not the email: people type their password there.
      if (outcome !== 'success') logLogin({ outcome, address });
    },
    addRoutes(app, callers) {
      async function onRequest({ headers }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
        reply.header('cache-control', 'no-store');
        if (
          metricsToken === undefined ||
          !isSameSecret(headers.authorization ?? '', `Bearer ${metricsToken}`)
        ) {
          const viewer = await callers.viewerOf(headers);
          if (!viewer.hasPermission('metrics:read')) {
            const [status, code] = viewer.id === null ? [401, 'UNAUTHENTICATED'] : [403, 'FORBIDDEN'];
            const message =
              'Send FIELDWARDEN_METRICS_TOKEN, or the token of a user with metrics:read, as a bearer token.';
            if (status === 401) reply.header('www-authenticate', 'Bearer');
            return reply.code(status).send({ errors: [{ message, extensions: { code } }] });
          }
        }
        return undefined;
      }
      app.get('/metrics', { onRequest }, async (_, reply) =>
        reply.type(registry.contentType).send(await registry.metrics()),
      );
      app.get('/metrics/observed', { onRequest }, () => summary.read());
    },
  };
}

function isSameSecret(given: string, expected: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(expected));
}
