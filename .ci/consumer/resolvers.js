export default { Query: { greeting: () => 'from resolvers.js', secret: () => 'hidden' } };
