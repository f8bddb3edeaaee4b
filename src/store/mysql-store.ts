import type { DataSource } from 'typeorm';
import { createQueue } from './create-queue.js';
import { migrate } from './migrate.js';
import type { Store } from './types.js';

/** Lock names are shared by the whole server, and have at most 64 characters. */
const LOCK_NAME = "CONCAT('fieldwarden:', RIGHT(DATABASE(), 52))";
const LOCK_SECONDS = 300;

export async function mysqlStore(dataSource: DataSource): Promise<Store> {
  await migrateUnderLock(dataSource);
  // Writers wait here, so that they do not fill the pool that reads need.
  const asWriter = createQueue();
  return {
    engine: 'mysql',
    file: null,
    read: (work) => dataSource.transaction('REPEATABLE READ', work),
    transaction: (work) =>
      asWriter(() =>
        dataSource.transaction('READ COMMITTED', async (manager) => {
          await manager.query('SELECT revision FROM fw_revision WHERE id = 1 FOR UPDATE');
          return work(manager);
        }),
      ),
    close: () => dataSource.destroy(),
  };
}

async function migrateUnderLock(dataSource: DataSource): Promise<void> {
  const runner = dataSource.createQueryRunner();
  try {
    const [lock] = await runner.manager.query<{ taken: unknown }[]>(
      `SELECT GET_LOCK(${LOCK_NAME}, ${LOCK_SECONDS}) AS taken`,
    );
    if (Number(lock?.taken) !== 1) {
      throw new Error(
        `Another process has been migrating for ${LOCK_SECONDS} s. Start again when it is done.`,
      );
    }
    // After a failure the caller disconnects, which frees the lock.
    await migrate(runner);
    await runner.query(`SELECT RELEASE_LOCK(${LOCK_NAME})`);
  } finally {
    await runner.release();
  }
}
