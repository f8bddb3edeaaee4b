import { join } from 'node:path';
import Database from 'libsql';
import { DataSource } from 'typeorm';
import { CreatePostsTable } from './create-posts-table.js';
import { PostEntity } from './post.js';

/**
 * The newsroom's own tables, not yet connected: in the MySQL database of `databaseUrl`, or else in a SQLite file of their own.
 *
 * TypeORM gives SQLite one connection, on which overlapping transactions nest and can undo each other. So every
 * change in this application is a single statement: `insert`, `update` or `delete`, never `save`.
 */
export function createDatabase(databaseUrl: string, dataFolder: string): DataSource {
  const tables = {
    entities: [PostEntity],
    migrations: [CreatePostsTable],
    migrationsTableName: 'newsroom_migrations',
    migrationsRun: true,
  };
  return new DataSource(
    databaseUrl.startsWith('mysql:')
      ? { ...tables, type: 'mysql', url: databaseUrl, charset: 'utf8mb4' }
      : {
          ...tables,
          type: 'better-sqlite3',
          driver: Database,
          database: join(dataFolder, 'newsroom.sqlite'),
        },
  );
}
