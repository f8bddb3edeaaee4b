import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

export interface DemoAccount {
  readonly email: string;
  /** Null when it came from the environment, and so is neither saved nor printed. */
  readonly password: string | null;
  readonly role: string;
  readonly level: string;
}

export type DemoAccounts = Record<'admin' | 'manager' | 'editor' | 'reader', DemoAccount>;

/** One account for each role. A password comes from the first admin's settings, from `saved`, or at random. */
export function generateAccounts(env: NodeJS.ProcessEnv, saved: DemoAccounts | null = null): DemoAccounts {
  const account = (name: keyof DemoAccounts, role: string, level: string): DemoAccount => ({
    email: `${name}@example.com`,
    password: saved?.[name].password ?? randomBytes(15).toString('base64url'),
    role,
    level,
  });
  const admin = account('admin', 'ADMIN', 'PREMIUM');
  return {
    admin: {
      ...admin,
      email: env.FIELDWARDEN_ADMIN_EMAIL || admin.email,
      password: env.FIELDWARDEN_ADMIN_PASSWORD ? null : admin.password,
    },
    manager: account('manager', 'MANAGER', 'PREMIUM'),
    editor: account('editor', 'EDITOR', 'PREMIUM'),
    reader: account('reader', 'USER', 'BASIC'),
  };
}

/** The accounts of an earlier start, or null when none were saved. */
export function readAccounts(file: string): DemoAccounts | null {
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as DemoAccounts) : null;
}

/** Keeps the passwords for later starts, readable by this system user alone. Only a demo should do this. */
export function saveAccounts(file: string, accounts: DemoAccounts): void {
  writeFileSync(file, `${JSON.stringify(accounts, null, 2)}\n`, { mode: 0o600 });
}
