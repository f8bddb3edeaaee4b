import type { Denial } from '../../guard/integration.js';

const MAX_COORDINATES = 1000;

/** What would have been denied at one coordinate. It names no user and holds no data. */
interface Entry {
  readonly coordinate: string;
  /** Operations, and of them those that lacked a sign-in. */
  count: number;
  unauthenticated: number;
  readonly firstAt: Date;
  lastAt: Date;
  /** Of the latest denial. */
  message: string;
  /** Properties that a condition needed and a row lacked. The schema's conditions bound them. */
  missing: readonly string[];
}

interface ObservedSummary {
  add(denial: Denial): void;
  /** The most frequent first. `omitted` counts the denials at coordinates that found no room. */
  read(): { since: Date; coordinates: readonly Readonly<Entry>[]; omitted: number };
}

/** Adds up observed denials by coordinate, in the memory of this process. */
export function createObservedSummary(): ObservedSummary {
  const since = new Date();
  const entries = new Map<string, Entry>();
  let omitted = 0;
  return {
    add({ coordinate, code, message, missing }) {
      const now = new Date();
      let entry = entries.get(coordinate);
      if (!entry) {
        if (entries.size >= MAX_COORDINATES) {
          omitted++;
          return;
        }
        entry = { coordinate, count: 0, unauthenticated: 0, firstAt: now, lastAt: now, message, missing: [] };
        entries.set(coordinate, entry);
      }
      entry.count++;
      if (code === 'UNAUTHENTICATED') entry.unauthenticated++;
      entry.lastAt = now;
      entry.message = message;
      if (missing) entry.missing = [...new Set([...entry.missing, ...missing])];
    },
    read: () => ({ since, coordinates: [...entries.values()].sort((a, b) => b.count - a.count), omitted }),
  };
}
