import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { bootstrap } from '../admin/bootstrap.js';
import { createAdmin } from '../admin/create-admin.js';
import type { Actor, Admin } from '../admin/types.js';
import { assembleTypes } from './assemble-types.js';
import { createCallers } from './create-callers.js';
import { createCloser } from './create-closer.js';
import { createHttp } from './create-http.js';
import { drain } from './drain.js';
import { addGraphqlRoute } from './graphql-route.js';
import { addHealthRoutes } from './health-routes.js';
import { createLogger } from './logger.js';
import { openServices } from './open-services.js';
import { readDocuments } from './read-documents.js';
import { serveSchemas } from './serve-schemas.js';
import { serveSockets } from './serve-sockets.js';
import { readSettings, unknownVariables, type Settings } from './settings.js';
import { startApollo } from './start-apollo.js';
import { StartupError } from './startup-error.js';
import { surviveFieldErrors } from './survive-field-errors.js';
import type { Server, ServerOptions, SystemAdmin } from './types.js';

/**
 * Checks the settings and the schema, opens the database, and returns a server that is ready to listen. If
 * it fails, nothing stays open.
 *
 * @example
 * const server = await createServer({ schema: 'schema.graphql', resolvers });
 * if (server.firstAdmin?.password) console.log(server.firstAdmin);
 * console.log(await server.listen());
 */
export async function createServer(options: ServerOptions = {}): Promise<Server> {
  const { env = process.env, admin: first } = options;
  const settings = readSettings(env, {
    ...options,
    adminEmail: first?.email,
    adminPassword: first?.password,
  });
  const log = createLogger(settings.logLevel);
  for (const variable of unknownVariables(env)) {
    log.warn({ variable }, `${variable} is not a setting, and is ignored. Check its spelling.`);
  }
  const types = assembleTypes(readDocuments(options), options.merge ?? true);
  const { vocabulary } = types;

  const closer = createCloser(log);
  const stopSurviving = surviveFieldErrors();
  closer.add(() => Promise.resolve().then(stopSurviving));
  async function closeAndThrow(error: unknown): Promise<never> {
    await closer.close();
    throw error;
  }

  try {
    const { store, rights, keys, tokens, logins } = await openServices(
      settings,
      vocabulary.levels,
      log,
      closer,
    );
    const adminOptions = { store, rights, vocabulary, rootTypes: types.accessRoots };
    const admin = createAdmin(adminOptions);
    const schemas = serveSchemas(types, { store, rights, admin, logins }, options);

    const application = await startApollo(schemas.application, log, options.plugins);
    closer.add(() => application.stop());
    const access = await startApollo(schemas.access, log);
    closer.add(() => access.stop());

    const app = createHttp(log);
    const callers = createCallers(tokens, rights);
    const endpoints = [
      { url: '/graphql', apollo: application, context: options.context },
      { url: '/access/graphql', apollo: access },
    ];
    for (const endpoint of endpoints) addGraphqlRoute(app, endpoint, callers);
    const sockets = serveSockets(app.server, endpoints, callers, log);
    closer.add(async () => {
      await Promise.all([sockets.close(settings.shutdownSeconds), drain(app, settings.shutdownSeconds)]);
    });
    addHealthRoutes(app, rights);
    app.get('/.well-known/jwks.json', () => keys.jwks);

    // Last, so that no later failure can lose a generated password.
    const firstAdmin = await bootstrap({
      ...adminOptions,
      firstAdmin: { email: settings.adminEmail, password: settings.adminPassword },
    });
    let listening: Promise<string> | undefined;
    return {
      listen: () => (listening ??= listen(app, settings).catch(closeAndThrow)),
      close: closer.close,
      admin: asSystem(admin),
      firstAdmin,
    };
  } catch (error) {
    return closeAndThrow(error);
  }
}

async function listen(app: FastifyInstance, { host, port }: Settings): Promise<string> {
  await app.listen({ host, port }).catch((error: unknown) => {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'the port is in use' : message;
    throw new StartupError(`Cannot listen on ${host}:${port}: ${reason}. Set another PORT or HOST.`);
  });
  return `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
}

function asSystem(admin: Admin): SystemAdmin {
  const methods = Object.entries(admin) as [string, (actor: Actor, ...args: unknown[]) => unknown][];
  return Object.fromEntries(
    methods.map(([name, method]) => [name, method.bind(admin, { system: 'application' })]),
  ) as unknown as SystemAdmin;
}
