import type { MigrationInterface, QueryRunner } from 'typeorm';
import { createTables, dropTables, reference, type Table } from './table-builder.js';

const tables: Table[] = [
  {
    name: 'fw_outside_identities',
    definitions: [
      '"id" varchar(64) NOT NULL',
      '"issuer" varchar(512) NOT NULL',
      '"subject" varchar(255) NOT NULL',
      '"userId" varchar(36)',
      '"applied" text NOT NULL',
      '"appliedAt" bigint NOT NULL',
      'PRIMARY KEY ("id")',
      reference('fw_outside_identities_user_fk', 'userId', 'users', 'RESTRICT'),
    ],
    indices: [['INDEX', 'fw_outside_identities_user', '"userId"']],
  },
];

export class CreateOutsideIdentities implements MigrationInterface {
  readonly name = 'CreateOutsideIdentities1797753600000';

  up(runner: QueryRunner): Promise<void> {
    return createTables(runner, tables);
  }

  down(runner: QueryRunner): Promise<void> {
    return dropTables(runner, tables);
  }
}
