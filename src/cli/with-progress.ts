import type { Progress } from '../analysis/setup.js';

const WIDTH = 30;
const REDRAW_MS = 100;

/** Runs work with a progress bar on standard error, if that is a terminal and the work takes a while. */
export async function withProgress<T>(
  label: string,
  work: (progress: Progress) => T | Promise<T>,
): Promise<T> {
  const { stderr } = process;
  const bar = { due: performance.now() + 3 * REDRAW_MS, drawn: false };
  try {
    return await work((done, total) => {
      if (!stderr.isTTY || performance.now() < bar.due) return;
      Object.assign(bar, { due: performance.now() + REDRAW_MS, drawn: true });
      const share = Math.min(1, done / total);
      // A line that wraps cannot be drawn over.
      const room = (stderr.columns || Infinity) - 1;
      const width = Math.max(0, Math.min(WIDTH, room - `${label} [] 100%`.length));
      const line = `${label} [${'#'.repeat(Math.floor(share * width)).padEnd(width)}] ${Math.floor(share * 100)}%`;
      stderr.write(`\r${line.slice(-room)}`);
    });
  } finally {
    if (bar.drawn) stderr.write('\r\x1b[K');
  }
}
