import { rotateKeys } from '../admin/login-changes.js';
import { openTokens } from '../server/open-identity.js';
import { COMMAND_LINE, withDatabase } from './with-database.js';

export async function keysRotate({ revoke = false }: { revoke?: boolean }): Promise<void> {
  const kid = await withDatabase(async (options, settings) =>
    rotateKeys(options, COMMAND_LINE, (await openTokens(settings, options)).secret, revoke),
  );
  console.log(`New tokens are signed by the key ${kid}.`);
  console.log(revoke ? 'Earlier access tokens no longer work.' : 'Earlier tokens work until they expire.');
}
