import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The path of a command on PATH, or undefined. */
export function findCommand(name) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
}

export function findChromium() {
  return (
    process.env.TEST_CHROMIUM ||
    ['chromium', 'chromium-browser', 'google-chrome'].map(findCommand).find(Boolean)
  );
}
