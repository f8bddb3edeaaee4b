import type { IncomingHttpHeaders } from 'node:http';
import type { ApolloServerPlugin } from '@apollo/server';
import type { DocumentNode, GraphQLSchema } from 'graphql';
import type { Actor, Admin, FirstAdmin } from '../admin/types.js';
import type {
  DeniedMode,
  Directives,
  Loaders,
  Observe,
  Predicates,
  Relations,
} from '../guard/integration.js';
import type { TrustedIssuer } from '../identity/issuers/types.js';
import type { Viewer, ViewerFacts, ViewerInput } from '../policy/types.js';

/** What every resolver finds in its context. */
export interface ServerContext {
  readonly viewer: Viewer;
  /** Also in the `X-Request-Id` response header and in the log. */
  readonly requestId: string;
  /** `admin` is `server.admin`. It checks nobody's rights, so guard the field whose resolver calls it. */
  readonly fieldwarden: { readonly admin: SystemAdmin };
}

/** The user whom `viewerFacts` is asked about. `roles` and `permissions` are those held directly. */
interface SignedInUser extends ViewerInput {
  readonly id: string;
  /** Not verified: anyone may have registered it. Look rights up by `id`. */
  readonly email: string;
  readonly name: string | null;
  readonly subject: string;
}

type MaybeFacts = ViewerFacts | null | undefined;

/** Resolvers by type name, in the form that `@graphql-tools/schema` takes. */
export type Resolvers = Readonly<Record<string, object>>;

/** Options beat the environment's settings. */
export interface ServerOptions {
  /** A schema file, a folder that is searched for them at any depth, or a schema that was built in code. */
  readonly schema?: string | GraphQLSchema;
  /** SDL, in place of `schema` or beside it. */
  readonly typeDefs?: string | DocumentNode | readonly (string | DocumentNode)[];
  readonly resolvers?: Resolvers;
  /** Batch loaders for directives with `type`. */
  readonly loaders?: Loaders;
  /** The functions that conditions call. */
  readonly predicates?: Predicates;
  /** Supplies what a condition's path needs and a row was loaded without. */
  readonly relations?: Relations;
  /** Enforces the schema's own directives as `@auth` or `@public`. */
  readonly directives?: Directives;
  /** Serves what these directives would deny, and only reports it: `true`, or patterns such as `Order.*`. */
  readonly observe?: Observe;
  /** False keeps the built-in API out of `/graphql`. */
  readonly merge?: boolean;
  /** How a denial is answered. `partial` when left out. */
  readonly denied?: DeniedMode;
  /** What to do with root fields that have no directive. When left out they stop start-up. */
  readonly unguarded?: 'deny' | 'allow';
  /** Apollo Server plugins for `/graphql`. */
  readonly plugins?: readonly ApolloServerPlugin<ServerContext>[];
  /** Adds to the context of each operation and subscription event at `/graphql`. It cannot replace `viewer`. */
  readonly context?: (request: ServerContext & { headers: IncomingHttpHeaders }) => object | Promise<object>;
  // A method, so that an application can give `context` its own type.
  /**
   * What the application knows of a signed-in caller, asked for each operation and event on both endpoints. Its
   * memberships add to the stored ones. If it throws, the request fails.
   *
   * @example viewerFacts: async (user, { db }) => ({ memberships: await db.membershipsOf(user.id) })
   */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- it is called without its object
  viewerFacts?(this: void, user: SignedInUser, context: ServerContext): MaybeFacts | Promise<MaybeFacts>;
  /** Outside identity providers whose tokens are accepted. */
  readonly issuers?: readonly TrustedIssuer[];
  readonly host?: string;
  readonly port?: number;
  readonly databaseUrl?: string;
  readonly secret?: string;
  /** The first admin, created when no user holds ADMIN. */
  readonly admin?: { readonly email?: string; readonly password?: string };
  readonly logLevel?: 'debug' | 'info' | 'warn' | 'error' | 'silent';
  /** Read in place of `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

/** The changes that an admin can make, made by trusted code and audited as `system:application`. */
export type SystemAdmin = {
  readonly [Name in keyof Admin]: Admin[Name] extends (actor: Actor, ...args: infer Args) => infer Result
    ? (...args: Args) => Result
    : never;
};

/** A server whose database is open. */
export interface Server {
  /** Resolves to the origin, such as `http://127.0.0.1:4000`. A failure closes the server. */
  listen(): Promise<string>;
  /** Fails `/readyz` for the shutdown delay, lets requests in flight finish, then closes sockets and the database. */
  close(): Promise<void>;
  readonly admin: SystemAdmin;
  /** Whether `/console` is served. */
  readonly hasConsole: boolean;
  /** The admin that this start created. Show a generated password: it is not kept. Null once a start has failed without storing it. */
  readonly firstAdmin: FirstAdmin | null;
}
