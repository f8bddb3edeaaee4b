import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';
import resolvers, { sdl } from './rows.js';

const server = new ApolloServer({ typeDefs: sdl(), resolvers });
const { url } = await startStandaloneServer(server, { listen: { host: '127.0.0.1', port: 0 } });
console.log(`${url}graphql`);
