import { In } from 'typeorm';
import { csvRows } from '../files/csv-row.js';
import { USER_COLUMNS } from '../files/users-file.js';
import { UserEntity } from '../store/entities/entities.js';
import { exportByUser } from './export-by-user.js';
import { write } from './output.js';

export function usersExport({ passwordHashes = false }: { passwordHashes?: boolean }): Promise<void> {
  const columns = USER_COLUMNS.filter((column) => passwordHashes || column !== 'passwordHash');
  return exportByUser(columns, async (users, manager) => {
    const where = { id: In(users.map(({ id }) => id)) };
    const rows = passwordHashes
      ? await manager.find(UserEntity, { select: { id: true, passwordHash: true }, where })
      : [];
    const hashes = new Map(rows.map(({ id, passwordHash }) => [id, passwordHash]));
    const full = users.map((user) => ({ ...user, passwordHash: hashes.get(user.id) }));
    await write(csvRows(full.map((user) => columns.map((column) => [user[column] ?? []].flat().join('|')))));
  });
}
