import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isSchemaFile, isSkipped } from '../../files/schema-files.js';

const SOURCE = /\.([cm]?[jt]sx?|json|ya?ml|graphqls?|gql)$/i;

interface WatchedFiles {
  /** A file, which need not exist yet, or a folder of schema files. */
  add(path: string, readAfter: number): void;
  /** Also watches every source file under the folder, until it is called with none. */
  widenTo(folder: string | undefined): void;
  /** The paths that have changed since the last call. */
  changed(): string[];
}

/** Polls, since events are lost when an editor saves by renaming, and in folders shared with a container. */
export function watchFiles(): WatchedFiles {
  const stamps = new Map<string, string>();
  let wide: { folder: string; files: Map<string, string> } | undefined;
  const sourcesIn = (folder: string): Map<string, string> =>
    new Map(listFiles(folder).flatMap((path) => (SOURCE.test(path) ? [[path, stampOf(path)]] : [])));

  return {
    add(given, readAfter) {
      const path = resolve(given);
      if (stamps.has(path)) return;
      // A file that was saved while it was being loaded counts as changed.
      const savedAt = statOf(path)?.mtimeMs ?? 0;
      stamps.set(path, savedAt > readAfter && savedAt <= Date.now() ? 'saved since' : stampOf(path));
    },
    widenTo(folder) {
      wide = folder === undefined ? undefined : { folder, files: sourcesIn(resolve(folder)) };
    },
    changed() {
      const changed = new Set<string>();
      for (const [path, before] of stamps) {
        const now = stampOf(path);
        if (now !== before) changed.add(path);
        stamps.set(path, now);
      }
      if (wide) {
        const files = sourcesIn(resolve(wide.folder));
        for (const [path, stamp] of files) if (wide.files.get(path) !== stamp) changed.add(path);
        wide.files = files;
      }
      return [...changed];
    },
  };
}

function stampOf(path: string): string {
  const stats = statOf(path);
  if (!stats) return 'missing';
  if (!stats.isDirectory()) return `${stats.mtimeMs} ${stats.size}`;
  return listFiles(path)
    .filter(isSchemaFile)
    .map((file) => `${file} ${stampOf(file)}`)
    .join('\n');
}

function statOf(path: string): { mtimeMs: number; size: number; isDirectory(): boolean } | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** A folder may vanish while it is listed, which the next look will show. */
function listFiles(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !isSkipped(name))
      .flatMap((entry) =>
        entry.isDirectory() ? listFiles(join(folder, entry.name)) : join(folder, entry.name),
      );
  } catch {
    return [];
  }
}
