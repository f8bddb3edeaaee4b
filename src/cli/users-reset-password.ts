import { createAdmin } from '../admin/create-admin.js';
import { generatePassword } from '../identity/passwords.js';
import { printJson } from './output.js';
import { userIdOf } from './user-id-of.js';
import { COMMAND_LINE, withDatabase } from './with-database.js';

/** The password is generated, because one given as an argument would stay in the shell's history. */
export async function usersResetPassword(email: string, { json }: { json?: boolean }): Promise<void> {
  const password = generatePassword();
  await withDatabase(async (options) =>
    createAdmin(options).resetPassword(COMMAND_LINE, await userIdOf(options.store, email), password),
  );
  if (json) printJson({ email, password });
  else console.log(`Password (shown only this once): ${password}`);
}
