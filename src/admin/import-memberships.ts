import { In } from 'typeorm';
import { FileError, type FileProblem } from '../files/file-error.js';
import { isoTime, parseMemberships, type MembershipCells } from '../files/memberships-file.js';
import { endOf } from '../policy/places.js';
import { UserEntity } from '../store/entities/entities.js';
import { LoginEntity } from '../store/entities/login-entities.js';
import { selectMemberships } from '../store/queries/find-memberships.js';
import { inBatches } from '../store/queries/in-batches.js';
import { loadRoles } from '../store/queries/list-roles.js';
import { Refusal } from '../store/refusal.js';
import { foldCase } from '../store/text.js';
import type { MembershipRecord, UserRecord } from '../store/types.js';
import { endKeysOf } from './end-access-keys.js';
import { attempt, known, outsidersAmong, storedUsers } from './import-rows.js';
import { checkRoom, deleteEnded, writeMemberships } from './membership-changes.js';
import { readEnd, readPlace } from './read-membership.js';
import { ensureSchemaRoles } from './role-changes.js';
import { runChange, type Change } from './run-change.js';
import type { Actor, AdminOptions, MembershipEdit } from './types.js';
import { unvouchedAmong } from './unvouched-users.js';
import { audited } from './user-changes.js';

interface ImportedMemberships {
  created: number;
  updated: number;
  unchanged: number;
  /** Rows whose `expiresAt` has passed. They grant nothing, and end a stored membership. */
  expired: number;
  /** The emails of users whose password, logins and API keys were ended before they were given more. Left out when none. */
  passwordsEnded?: string[];
}

interface Request {
  readonly file: string;
  readonly text: string;
  readonly dryRun?: boolean;
  readonly progress?: (done: number, total: number) => void;
}

interface Import {
  readonly counts: ImportedMemberships;
  readonly problems: FileProblem[];
  readonly roleNamed: (written: string) => string;
}

/** Grants the memberships of a CSV file to users matched by email: all of them, or none and every fault. */
export function importMemberships(
  options: AdminOptions,
  actor: Actor,
  { file, text, dryRun, progress }: Request,
): Promise<ImportedMemberships> {
  const { rows, problems } = parseMemberships(file, text);
  const onDryRun = dryRun ? () => undefined : undefined;
  return runChange(options, { actor, action: 'importMemberships', onDryRun }, async (change) => {
    await ensureSchemaRoles(change);
    const roles = (await loadRoles(change.manager)).map(({ name }) => name);
    const state: Import = {
      counts: { created: 0, updated: 0, unchanged: 0, expired: 0 },
      problems,
      roleNamed: known('role', roles, 'Check its spelling, or create it with "policy apply".'),
    };
    let done = 0;
    for (const batch of inBatches([...groupBy(rows, ({ email }) => foldCase(email))])) {
      await importBatch(change, state, batch);
      progress?.((done += batch.reduce((sum, [, own]) => sum + own.length, 0)), rows.length);
    }
    if (problems.length > 0)
      throw new FileError(
        file,
        problems.sort((a, b) => Number(a.line) - Number(b.line)),
      );
    return state.counts;
  });
}

async function importBatch(
  change: Change,
  state: Import,
  batch: readonly (readonly [email: string, rows: MembershipCells[]])[],
): Promise<void> {
  const { counts, problems } = state;
  const users = await storedUsers(
    change,
    batch.map(([email]) => ({ email })),
  );
  const ids = [...users.values()].map(({ user }) => user.id);
  const outsiders = await outsidersAmong(change, ids);
  const unvouched = await unvouchedAmong(change, ids);
  const held = groupBy(
    ids.length > 0
      ? await selectMemberships(change.manager, `userId IN (${ids.map(() => '?').join(',')})`, ids)
      : [],
    ({ userId }) => userId,
  );

  const edits: MembershipEdit[] = [];
  for (const [email, rows] of batch) {
    const { user, hash } = users.get(email) ?? {};
    if (!user) {
      const message = `There is no user ${JSON.stringify(email.slice(0, 254))}. Check the spelling, or run "users import" first.`;
      for (const { line } of rows) problems.push({ line, message });
      continue;
    }
    const own = editsOf(state, user.id, rows, held.get(user.id) ?? []);
    for (const edit of own) edits.push(edit);

    // Whoever holds this account may not be the person whom the file means. Any edit may give more: ending BANNED does.
    const first = own[0];
    if (!first || !unvouched.has(user.id)) continue;
    if (outsiders.has(user.id)) {
      problems.push({
        line: first.line,
        message:
          'This row changes the rights of a user whose email nobody has vouched for, and who signs in with an ' +
          'outside issuer. Check who it is, and make the change in the console or the API.',
      });
    } else if (hash != null) {
      await endPassword(change, user);
      (counts.passwordsEnded ??= []).push(user.email);
    }
  }
  if (problems.length > 0 || edits.length === 0) return;
  await deleteEnded(change, { userId: In(ids) });
  await writeMemberships(change, edits);
}

/** A file without the column `expiresAt` leaves a stored end as it is. An empty cell takes it away. */
function editsOf(
  { counts, problems, roleNamed }: Import,
  userId: string,
  rows: readonly MembershipCells[],
  held: readonly MembershipRecord[],
): (MembershipEdit & { line: number })[] {
  const stored = new Map(held.map((each) => [keyOf(each), each]));
  const firstLines = new Map<string, number>();
  let count = held.length;
  return rows.flatMap(
    (row) =>
      attempt(row, problems, () => {
        const named = { userId, ...readPlace(row), role: roleNamed(row.role ?? '') };
        const key = keyOf(named);
        const first = firstLines.get(key);
        if (first) throw new Refusal('CONFLICT', `The membership is also on line ${first}. Keep one row.`);
        firstLines.set(key, row.line);

        const before = stored.get(key) ?? null;
        const expiresAt =
          row.expiresAt === undefined ? (before?.expiresAt ?? null) : readEnd(isoTime(row.expiresAt) || null);
        const after = endOf({ expiresAt }) > Date.now() ? { ...named, expiresAt } : null;
        const isSame = before?.expiresAt === after?.expiresAt;
        checkRoom((count += Number(after !== null) - Number(before !== null)));
        counts[after ? (isSame ? 'unchanged' : before ? 'updated' : 'created') : 'expired']++;
        return isSame ? null : { before, after, line: row.line };
      }) ?? [],
  );
}

async function endPassword(change: Change, user: UserRecord): Promise<void> {
  const { manager, record } = change;
  await manager.update(UserEntity, { id: user.id }, { passwordHash: null });
  const loginsEnded = (await manager.delete(LoginEntity, { userId: user.id })).affected ?? 0;
  record('USER', user.id, audited(user), { ...audited(user), credentials: 'removed', loginsEnded });
  await endKeysOf(change, user.id);
}

function keyOf({ type, id, role }: Omit<MembershipRecord, 'expiresAt'>): string {
  return JSON.stringify([type, id, role]);
}

function groupBy<T>(items: readonly T[], keyFor: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyFor(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
