import type { Tokens } from '../identity/types.js';
import type { AccessServices, ResolverMap } from './types.js';

/** Signing in. */
export function loginResolvers({ logins }: AccessServices): ResolverMap {
  return {
    Mutation: {
      login: (_, { email, password }: { email: string; password: string }) => logins.login(email, password),
    },
    Tokens: { expiresAt: (tokens: Tokens) => tokens.expiresAt.toISOString() },
  };
}
