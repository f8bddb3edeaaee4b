#!/usr/bin/env node
import { existsSync, readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { printable } from '../files/printable.js';
import { shownPath, withShownPaths } from '../files/shown-path.js';
import { addAdministration, addAnalysis, addServing } from './commands.js';
import { DEV_SETTINGS } from './dev/settings.js';
import { printJson } from './output.js';
import { keepHeapSmall, keepRequestsYoung } from './tune-heap.js';
import { describeOutputFailure, watchOutput } from './watch-output.js';

/** Exit code 1 is an answer: a finding, a gain, a failed test or a denial. This one means that there is none. */
const FAILED = 2;

keepHeapSmall();

const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
const { version, description } = JSON.parse(manifest) as { version: string; description: string };
const program = new Command('fieldwarden')
  .description(description)
  .version(version)
  .option('--env <file>', 'read settings from this file (default: .env, if there is one)')
  .option('--encoding <name>', 'the encoding of files that are not Unicode (default: windows-1252)')
  .option('--dev', 'work on the database of "fieldwarden dev", not on DATABASE_URL')
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Add --help for usage.')
  .exitOverride()
  .hook('preAction', async (_, command) => {
    const { env, encoding, dev } = program.opts<{ env?: string; encoding?: string; dev?: boolean }>();
    if (dev && command.name() === 'serve')
      throw new Error(
        'The database of "fieldwarden dev" has demo users, so "serve" refuses it. Leave out --dev.',
      );
    if (command.name() === 'serve') keepRequestsYoung();
    if (dev) Object.assign(process.env, DEV_SETTINGS);
    if (encoding !== undefined) (await import('../files/read-text.js')).setLegacyEncoding(encoding);
    const file = env ?? (existsSync('.env') ? '.env' : undefined);
    if (file === undefined) return;
    const { readEnvFile } = await import('../files/env-file.js');
    for (const [name, value] of Object.entries(readEnvFile(file))) process.env[name] ??= value;
  });
addServing(program);
addAnalysis(program);
addAdministration(program);

// The application's modules may hold timers or connections, so the process ends when the command does.
function exit(code: number): void {
  process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : FAILED;
  const isBug = error instanceof TypeError || error instanceof ReferenceError || error instanceof RangeError;
  const text = error instanceof Error ? error.message : String(error);
  // The system's errors name files by their absolute paths.
  const message = error instanceof Error && 'syscall' in error ? withShownPaths(text) : text;
  console.error(printable(isBug ? withShownPaths(error.stack ?? text) : message));
  if (program.args.includes('--json')) {
    const { code, file, problems } = error as Record<string, unknown>;
    printJson({
      error: { code, message, file: typeof file === 'string' ? shownPath(file) : file, problems },
    });
  }
  // To a supervisor, a server that cannot start has crashed.
  return program.args[0] === 'serve' ? 1 : FAILED;
}

watchOutput((error) => {
  const isServing = program.args[0] === 'serve';
  if (error.code !== 'EPIPE') {
    console.error(describeOutputFailure(error));
    process.exit(isServing ? 1 : FAILED);
  }
  // A reader such as `head` may leave early.
  if (!isServing && program.args[0] !== 'dev') process.exit();
});
exit(await program.parseAsync().then(() => Number(process.exitCode ?? 0), report));
