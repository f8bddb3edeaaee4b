// Builds the site, then serves it and the newsroom API until either ends.
import { execFileSync, spawn } from 'node:child_process';

const { PORT = '3000', API_PORT = '4000' } = process.env;
const site = `http://localhost:${PORT}`;
const env = { ...process.env, API_URL: `http://localhost:${API_PORT}`, NEXT_TELEMETRY_DISABLED: '1' };
const next = 'node_modules/next/dist/bin/next';

execFileSync(process.execPath, [next, 'build'], { stdio: 'inherit', env });
const children = [
  spawn(process.execPath, ['node_modules/jiti/lib/jiti-cli.mjs', 'examples/newsroom/start.ts'], {
    cwd: '../..',
    stdio: 'inherit',
    env: { ...env, PORT: API_PORT, FIELDWARDEN_ALLOWED_ORIGINS: site },
  }),
  spawn(process.execPath, [next, 'start', '--hostname', 'localhost', '--port', PORT], {
    stdio: 'inherit',
    env,
  }),
];
const stop = () => children.forEach((child) => child.kill());
process.on('SIGINT', stop).on('SIGTERM', stop);
for (const child of children) {
  child.on('exit', (code) => {
    process.exitCode ||= code ?? 0;
    stop();
  });
}
console.log(`\nThe site is at ${site} (signing in works under that name only).`);
