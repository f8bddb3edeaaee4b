import { credentialsByEmail } from '../store/credentials-by-email.js';
import { Refusal } from '../store/refusal.js';
import type { Rights, Store } from '../store/types.js';
import { verifyPassword } from './passwords.js';
import type { AccessTokens, Logins } from './types.js';

/** Password login. Every failure costs one query and one hash, and gets the same answer. */
export function createLogins(store: Store, rights: Rights, tokens: AccessTokens): Logins {
  return {
    async login(email, password) {
      const user = await credentialsByEmail(store, email.trim());
      const matches = await verifyPassword(user?.passwordHash ?? null, password);
      if (matches && user?.status === 'ACTIVE') {
        // Another process may have reinstated the user a moment ago.
        await rights.sync();
        const viewer = await rights.viewerOf(user.userId);
        if (viewer) return tokens.issue(user.userId, viewer);
      }
      throw new Refusal('UNAUTHENTICATED', 'The email or password is wrong.');
    },
  };
}
