import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { eventually } from './eventually.js';

/** Builds a Next.js application for production, and serves it. Resolves to the function that stops it. */
export async function serveNextSite(cwd, port, settings) {
  const next = createRequire(resolve(cwd, 'package.json')).resolve('next/dist/bin/next');
  const env = { PATH: process.env.PATH, NEXT_TELEMETRY_DISABLED: '1', ...settings };
  await promisify(execFile)(process.execPath, [next, 'build'], { cwd, env, timeout: 240_000 }).catch(
    ({ stdout, stderr }) => {
      throw new Error(stdout + stderr);
    },
  );
  const args = [next, 'start', '--hostname', 'localhost', '--port', String(port)];
  const child = spawn(process.execPath, args, {
    cwd,
    env,
    stdio: process.env.TEST_NEXT_LOG ? 'inherit' : 'ignore',
    timeout: 600_000,
  });
  await eventually(() => fetch(`http://localhost:${port}/login`));
  return () => child.kill('SIGKILL') && once(child, 'exit');
}
