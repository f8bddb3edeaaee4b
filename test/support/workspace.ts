import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { runCli } from './run-cli.js';

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A scratch folder with `files` and the starter's, less its project file, where the command can be run. */
export function workspace(files = {}, env = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'fieldwarden-'));
  folders.push(cwd);
  cpSync('starter', cwd, { recursive: true, filter: (path) => !path.endsWith('.config.yaml') });
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  function write(name, content) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  for (const [name, content] of Object.entries(files)) write(name, content);
  const run = (line, ...more) => runCli([...line.split(' '), ...more], { cwd, env });
  return {
    cwd,
    read,
    write,
    run,
    edit: (name, from, to) => write(name, read(name).replace(from, to)),
    json: async (line) => JSON.parse((await run(line, '--json')).stdout),
  };
}

/** Makes a folder a git repository, with all its files in one commit. */
export function commit(cwd) {
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
      cwd,
      stdio: 'pipe',
    });
  git('init');
  git('add', '.');
  git('commit', '-m', 'Start');
}
