import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';
import { makeExecutableSchema } from '@graphql-tools/schema';
import { claimsOf } from './claims-of.js';
import resolvers, { sdl } from './rows.js';
import { shielded } from './shielded.js';

const server = new ApolloServer({ schema: shielded(makeExecutableSchema({ typeDefs: sdl(), resolvers })) });
const { url } = await startStandaloneServer(server, {
  listen: { host: '127.0.0.1', port: 0 },
  context: async ({ req }) => ({ user: await claimsOf(req.headers) }),
});
console.log(`${url}graphql`);
