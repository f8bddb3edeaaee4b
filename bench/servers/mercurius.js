import { fastify } from 'fastify';
import mercurius from 'mercurius';
import mercuriusAuth from 'mercurius-auth';
import { claimsOf } from './claims-of.js';
import resolvers, { sdl } from './rows.js';

const app = fastify();
const schema = `directive @auth(requires: [Role!]) on FIELD_DEFINITION ${sdl({ auth: true })}`;
await app.register(mercurius, { schema, resolvers, jit: 1 });
await app.register(mercuriusAuth, {
  authDirective: 'auth',
  authContext: ({ reply }) => claimsOf(reply.request.headers),
  applyPolicy: async (directive, parent, args, { auth }) =>
    directive.arguments[0].value.values.some(({ value }) => auth.roles.includes(value)),
});
console.log(`${await app.listen({ host: '127.0.0.1', port: 0 })}/graphql`);
