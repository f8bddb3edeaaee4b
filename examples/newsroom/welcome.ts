import type { DemoAccounts } from './demo-accounts.js';

/** What `npm start` prints: the address, the accounts, and commands to paste. */
export function welcome(
  origin: string,
  accounts: DemoAccounts | null,
  accountsFile: string,
  hasConsole: boolean,
): string {
  const curl = (query: string, options = ''): string =>
    `curl -s ${origin}/graphql -H 'content-type: application/json'${options} -d '${JSON.stringify({ query })}'`;
  const lines = [
    '',
    `The newsroom is at ${origin}/graphql`,
    ...(hasConsole ? [`Admin console: ${origin}/console`] : []),
    '',
    'Read the headlines as a guest:',
    `  ${curl('{ posts { nodes { headline author { name } } } }')}`,
    '',
  ];
  if (accounts === null) {
    lines.push(
      `This database already has users, and their passwords are not in ${accountsFile}.`,
      'Sign in with an account that you know, or set DATABASE_URL to an empty database for new demo accounts.',
    );
  } else {
    const { email, password } = accounts.reader;
    const login = `mutation { login(email: "${email}", password: "${password ?? ''}") { accessToken } }`;
    lines.push(
      `Demo accounts, as first created (kept in ${accountsFile}):`,
      ...Object.values(accounts).map(
        (account) =>
          `  ${account.email.padEnd(20)} ${account.password ?? '$FIELDWARDEN_ADMIN_PASSWORD'}  ${account.role}, ${account.level}`,
      ),
      '',
      'Sign in as the reader, who gets the body but neither the PREMIUM analysis nor the figures:',
      `  TOKEN=$(${curl(login)} | cut -d'"' -f8)`,
      `  ${curl('{ posts(first: 1) { nodes { body analysis } } figures { revenueCents } }', ' -H "authorization: Bearer $TOKEN"')}`,
    );
  }
  return `${lines.join('\n')}\n`;
}
