export default {
  Query: { greeting: (): string => 'from typed-resolvers.ts', secret: (): string => 'hidden' },
};
