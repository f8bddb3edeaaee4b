import type { Logger } from 'pino';
import { createAccessTokens } from '../identity/access-tokens.js';
import { createLogins } from '../identity/logins.js';
import { loadSigningKeys, type SigningKeys } from '../identity/signing-keys.js';
import type { AccessTokens, Logins } from '../identity/types.js';
import { followRevision } from '../store/follow-revision.js';
import { openStore } from '../store/open-store.js';
import type { Rights, Store } from '../store/types.js';
import type { Closer } from './create-closer.js';
import { secretSource } from './secret-source.js';
import type { Settings } from './settings.js';
import { StartupError } from './startup-error.js';

export interface Services {
  readonly store: Store;
  readonly rights: Rights;
  readonly keys: SigningKeys;
  readonly tokens: AccessTokens;
  readonly logins: Logins;
}

const POLL_LOG_MS = 10_000;

/** Opens the database and what rests on it. Whatever is opened is handed to `closer` at once. */
export async function openServices(
  settings: Settings,
  levels: readonly string[],
  log: Logger,
  closer: Closer,
): Promise<Services> {
  const store = await openStore(settings.databaseUrl).catch((error: unknown) => {
    const { message, code } = error as NodeJS.ErrnoException;
    throw new StartupError(
      `The database could not be opened: ${message || String(code)}\nCheck DATABASE_URL.`,
    );
  });
  closer.add(() => store.close());
  const keys = await loadSigningKeys(store, secretSource(settings.secret, store.file));

  // During an outage every poll fails, several times a second.
  let loggedAt = 0;
  function onError(error: unknown): void {
    if (Date.now() - loggedAt < POLL_LOG_MS) return;
    loggedAt = Date.now();
    log.error({ err: error }, 'Following changes to users, roles and rules failed');
  }
  const rights = await followRevision(store, { levels, onError });
  closer.add(() => rights.stop());

  const { issuer, audience, accessTokenSeconds } = settings;
  const tokens = createAccessTokens(keys, { issuer, audience, lifetimeSeconds: accessTokenSeconds });
  return { store, rights, keys, tokens, logins: createLogins(store, rights, tokens) };
}
