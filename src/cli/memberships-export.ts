import { csvRows } from '../files/csv-row.js';
import { MEMBERSHIP_COLUMNS } from '../files/memberships-file.js';
import { membershipsOf } from '../store/queries/find-memberships.js';
import { exportByUser } from './export-by-user.js';
import { write } from './output.js';

export function membershipsExport(): Promise<void> {
  return exportByUser(MEMBERSHIP_COLUMNS, async (users, manager) => {
    // One user at a time, since each may have tens of thousands.
    for (const { id: userId, email } of users) {
      const held = await membershipsOf(manager, userId);
      if (held.length > 0)
        await write(
          csvRows(held.map(({ type, id, role, expiresAt }) => [email, type, id, role, expiresAt ?? ''])),
        );
    }
  });
}
