import type { Viewer } from '../policy/types.js';
import { checkStoredLevels } from './check-stored-levels.js';
import { createQueue } from './create-queue.js';
import { createUserCache, type CachedUser } from './create-user-cache.js';
import { loadPolicy } from './load-policy.js';
import { readChange } from './read-change.js';
import { readRevision } from './read-revision.js';
import type { Rights, RightsChange, Store } from './types.js';
import { loadUsers } from './users-by-ids.js';
import { viewerInput } from './viewer-input.js';

export interface FollowOptions {
  /** Lowest first. */
  readonly levels: readonly string[];
  /** Told of a failed poll or a listener that threw. Polling goes on. */
  readonly onError: (error: unknown) => void;
  readonly pollMs?: number;
  readonly maxUsers?: number;
}

/**
 * Loads the policy, and keeps it and a cache of users in step with changes from any process.
 *
 * @example
 * const rights = await followRevision(store, { levels, onError: console.error });
 * const viewer = await rights.viewerOf(userId);
 */
export async function followRevision(store: Store, options: FollowOptions): Promise<Rights> {
  const { levels, onError, pollMs = 200, maxUsers = 50_000 } = options;
  let confirmedAt = Date.now();
  let { revision, policy } = await store.read(async (manager) => {
    await checkStoredLevels(manager, levels);
    return { revision: await readRevision(manager), policy: await loadPolicy(manager, levels) };
  });
  let viewers = new WeakMap<CachedUser, Viewer>();
  const listeners = new Set<(change: RightsChange) => void>();

  const users = createUserCache(maxUsers, async (id) => {
    const { seen, user } = await store.read(async (manager) => ({
      seen: await readRevision(manager),
      user: (await loadUsers(manager, [id]))[0],
    }));
    // A user must not be judged under a policy older than the user's own row.
    if (seen > revision) await sync();
    return { user: user?.status === 'ACTIVE' ? viewerInput(user) : null };
  });

  function toViewer(entry: CachedUser): Viewer | null {
    if (!entry.user) return null;
    let viewer = viewers.get(entry);
    if (!viewer) viewers.set(entry, (viewer = policy.viewer(entry.user)));
    return viewer;
  }

  async function catchUp(): Promise<void> {
    const startedAt = Date.now();
    const next = await store.read(async (manager) => {
      const change = await readChange(manager, revision);
      if (!change?.policy) return { change, policy };
      try {
        return { change, policy: await loadPolicy(manager, levels) };
      } catch (error) {
        // Under a policy that cannot be loaded, nobody keeps rights that it may have taken away.
        users.forget(null);
        throw error;
      }
    });
    confirmedAt = startedAt;
    if (!next.change) return;
    if (next.policy !== policy) viewers = new WeakMap();
    policy = next.policy;
    revision = next.change.revision;
    users.forget(next.change.userIds);
    for (const listener of listeners) {
      try {
        listener(next.change);
      } catch (error) {
        onError(error);
      }
    }
  }

  const inTurn = createQueue();
  let waiting: Promise<void> | undefined;

  /** Callers share a check only if it has yet to begin: one under way may have missed their commit. */
  function sync(): Promise<void> {
    return (waiting ??= inTurn(() => {
      waiting = undefined;
      return catchUp();
    }));
  }

  let stopped = false;
  const timer = setTimeout(() => {
    void sync()
      .catch(onError)
      .finally(() => {
        if (!stopped) timer.refresh();
      });
  }, pollMs).unref();

  return {
    get policy() {
      return policy;
    },
    get revision() {
      return revision;
    },
    get confirmedAt() {
      return confirmedAt;
    },
    viewerOf(userId) {
      const entry = users.get(userId);
      return entry instanceof Promise ? entry.then(toViewer) : toViewer(entry);
    },
    sync,
    onChange(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    stop() {
      stopped = true;
      clearTimeout(timer);
      return inTurn(() => Promise.resolve());
    },
  };
}
