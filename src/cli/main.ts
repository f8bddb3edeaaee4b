#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, Option } from 'commander';
import type { ServeFlags } from './serve.js';

const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
const { version, description } = JSON.parse(manifest) as { version: string; description: string };
const program = new Command('fieldwarden')
  .description(description)
  .version(version)
  .showHelpAfterError('Add --help for usage.');

// Each action imports its own code, so that one command does not pay for loading the others.
program
  .command('serve')
  .description('serve a schema, guarded by its directives, with the built-in API')
  .option('--schema <path>', 'a schema file, or a folder of them')
  .option(
    '--resolvers <module>',
    'a JavaScript or TypeScript module whose default export is the resolver map',
  )
  .option('--no-merge', 'serve the built-in API only at /access/graphql')
  .addOption(
    new Option('--denied <mode>', 'how a denial is answered').choices(['partial', 'reject', 'conceal']),
  )
  .addOption(
    new Option('--unguarded <mode>', 'accept root fields with no directive').choices(['deny', 'allow']),
  )
  .option('--host <host>', 'the address to listen on (default: HOST, or 127.0.0.1)')
  .option('--port <port>', 'the port to listen on (default: PORT, or 4000)')
  .action(async (flags: ServeFlags) => (await import('./serve.js')).serve(flags));

program
  .command('keys')
  .description('manage the keys that sign access tokens')
  .command('rotate')
  .description('sign with a new key; tokens that are out stay valid')
  .option('--revoke', 'drop the old keys at once, and with them every access token')
  .action(async (flags: { revoke?: boolean }) => (await import('./keys-rotate.js')).keysRotate(flags));

// The application's modules may hold timers or connections, so the process ends when the command does.
function exit(code: number): void {
  process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
}

try {
  await program.parseAsync();
  exit(Number(process.exitCode ?? 0));
} catch (error) {
  const isBug = error instanceof TypeError || error instanceof ReferenceError || error instanceof RangeError;
  console.error(isBug ? error.stack : error instanceof Error ? error.message : String(error));
  exit(1);
}
