import Database from 'libsql';
import { DataSource, EntitySchema, type Repository } from 'typeorm';

interface Organisation {
  id: number;
  name: string;
}

interface Project {
  id: number;
  organisationId: number;
  name: string;
}

interface Task {
  id: number;
  projectId: number;
  /** Copied from the project, which never moves, so that a task names both of its places. */
  organisationId: number;
  title: string;
  done: boolean;
}

export interface Tables {
  readonly organisations: Repository<Organisation>;
  readonly projects: Repository<Project>;
  readonly tasks: Repository<Task>;
}

// Memberships name a place by its id, so an id must never be used twice. SQLite's AUTOINCREMENT sees to that.
const id = { type: 'integer', primary: true, generated: 'increment' } as const;

/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment -- TypeORM types plain options as a class. */
const entities = [
  new EntitySchema<Organisation>({ name: 'Organisation', columns: { id, name: { type: 'text' } } }),
  new EntitySchema<Project>({
    name: 'Project',
    columns: { id, organisationId: { type: 'integer' }, name: { type: 'text' } },
    indices: [{ columns: ['organisationId'] }],
  }),
  new EntitySchema<Task>({
    name: 'Task',
    columns: {
      id,
      projectId: { type: 'integer', foreignKey: { target: 'Project', onDelete: 'CASCADE' } },
      organisationId: { type: 'integer' },
      title: { type: 'text' },
      done: { type: 'boolean', default: false },
    },
    indices: [{ columns: ['projectId'] }, { columns: ['organisationId'] }],
  }),
];
/* eslint-enable @typescript-eslint/no-unsafe-class-instance-assignment */

/** Opens the tracker's own tables in a SQLite file. A real application would use migrations, not `synchronize`. */
export async function openDatabase(file: string): Promise<Tables & { close(): Promise<void> }> {
  const database = await new DataSource({
    type: 'better-sqlite3',
    driver: Database,
    database: file,
    entities,
    synchronize: true,
  }).initialize();
  return {
    organisations: database.getRepository<Organisation>('Organisation'),
    projects: database.getRepository<Project>('Project'),
    tasks: database.getRepository<Task>('Task'),
    close: () => database.destroy(),
  };
}

/** Inserts a row and gives its id. Unlike `save`, it opens no transaction, which on SQLite could nest in another. */
export async function add<Row extends { id: number }>(
  table: Repository<Row>,
  row: Parameters<Repository<Row>['insert']>[0],
): Promise<number> {
  return Number((await table.insert(row)).identifiers[0]?.id);
}
