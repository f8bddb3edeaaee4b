import { runChange } from '../admin/run-change.js';
import { beginLogin } from '../identity/refresh-tokens.js';
import { openTokens } from '../server/open-identity.js';
import { printJson } from './output.js';
import { userIdOf } from './user-id-of.js';
import { COMMAND_LINE, withDatabase } from './with-database.js';

/** The token has a login of its own, so it is audited and ends like any other. */
export async function token(email: string, { json }: { json?: boolean }): Promise<void> {
  const issued = await withDatabase(async (options, settings) => {
    const userId = await userIdOf(options.store, email);
    const viewer = await options.rights.viewerOf(userId);
    if (!viewer) throw new Error(`${email} is suspended. Make the user active first.`);
    const { tokens } = await openTokens(settings, options);
    const { login } = await runChange(
      options,
      { actor: COMMAND_LINE, action: 'issueToken', own: true },
      ({ manager, record }) => {
        record('USER', userId, {}, { loginsBegun: 1 });
        return beginLogin(manager, userId, settings.accessTokenSeconds);
      },
    );
    return tokens.issue(viewer, login);
  });
  if (json) printJson(issued);
  else console.log(issued.accessToken);
}
