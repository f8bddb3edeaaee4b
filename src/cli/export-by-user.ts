import type { EntityManager } from 'typeorm';
import { csvRows } from '../files/csv-row.js';
import { UserEntity } from '../store/entities/entities.js';
import { allUsers } from '../store/queries/all-users.js';
import type { UserRecord } from '../store/types.js';
import { write } from './output.js';
import { withDatabase } from './with-database.js';
import { withProgress } from './with-progress.js';

/** Prints a CSV header, then has `writeBatch` print the rows of each batch of users, all from one snapshot. */
export function exportByUser(
  columns: readonly string[],
  writeBatch: (users: readonly UserRecord[], manager: EntityManager) => Promise<void>,
): Promise<void> {
  return withDatabase(({ store }) =>
    withProgress('Exporting', (progress) =>
      store.read(async (manager) => {
        const total = await manager.count(UserEntity);
        let done = 0;
        await write(csvRows([columns]));
        for await (const users of allUsers((work) => work(manager))) {
          await writeBatch(users, manager);
          progress((done += users.length), total);
        }
      }),
    ),
  );
}
