import type { MigrationInterface, QueryRunner } from 'typeorm';
import { createTables, dropTables, reference, type Table } from './table-builder.js';

const tables: Table[] = [
  {
    name: 'fw_logins',
    definitions: [
      '"id" varchar(36) NOT NULL',
      '"userId" varchar(36) NOT NULL',
      '"salt" varchar(64) NOT NULL',
      '"expiresAt" bigint NOT NULL',
      'PRIMARY KEY ("id")',
      reference('fw_logins_user_fk', 'userId', 'users', 'CASCADE'),
    ],
    indices: [
      ['INDEX', 'fw_logins_user', '"userId"'],
      ['INDEX', 'fw_logins_expiry', '"expiresAt"'],
    ],
  },
  {
    name: 'fw_refresh_tokens',
    definitions: [
      '"hash" varchar(64) NOT NULL',
      '"loginId" varchar(36) NOT NULL',
      '"usedAt" bigint',
      'PRIMARY KEY ("hash")',
      reference('fw_refresh_tokens_login_fk', 'loginId', 'logins', 'CASCADE'),
    ],
    indices: [['INDEX', 'fw_refresh_tokens_login', '"loginId"']],
  },
];

export class CreateLogins implements MigrationInterface {
  readonly name = 'CreateLogins1797750000000';

  up(runner: QueryRunner): Promise<void> {
    return createTables(runner, tables);
  }

  down(runner: QueryRunner): Promise<void> {
    return dropTables(runner, tables);
  }
}
