import type { MigrationInterface, QueryRunner } from 'typeorm';

import { createTables, dropTables, isMysql, reference, type Table } from './table-builder.js';

const tables = (mysql: boolean): Table[] => [
  {
    name: 'fw_users',
    definitions: [
      '"id" varchar(36) NOT NULL',
      '"email" varchar(254) NOT NULL',
      '"emailKey" varchar(254) NOT NULL',
      '"name" varchar(200)',
      '"nameKey" varchar(600) NOT NULL',
      '"passwordHash" varchar(255)',
      '"status" varchar(16) NOT NULL',
      '"level" varchar(128)',
      '"clientId" varchar(128)',
      '"createdAt" bigint NOT NULL',
      '"updatedAt" bigint NOT NULL',
      'PRIMARY KEY ("id")',
    ],
    indices: [
      ['UNIQUE INDEX', 'fw_users_email', '"emailKey"'],
      ['INDEX', 'fw_users_level', '"level"'],
    ],
  },
  {
    name: 'fw_roles',
    definitions: [
      '"name" varchar(128) NOT NULL',
      '"description" varchar(1000)',
      '"version" integer NOT NULL',
      'PRIMARY KEY ("name")',
    ],
  },
  {
    name: 'fw_role_inheritance',
    definitions: [
      '"role" varchar(128) NOT NULL',
      '"inherits" varchar(128) NOT NULL',
      'PRIMARY KEY ("role", "inherits")',
      reference('fw_role_inheritance_role_fk', 'role', 'roles', 'CASCADE'),
      reference('fw_role_inheritance_inherits_fk', 'inherits', 'roles', 'RESTRICT'),
    ],
    indices: [['INDEX', 'fw_role_inheritance_inherits', '"inherits"']],
  },
  {
    name: 'fw_role_permissions',
    definitions: [
      '"role" varchar(128) NOT NULL',
      '"permission" varchar(255) NOT NULL',
      'PRIMARY KEY ("role", "permission")',
      reference('fw_role_permissions_role_fk', 'role', 'roles', 'CASCADE'),
    ],
  },
  {
    name: 'fw_user_roles',
    definitions: [
      '"userId" varchar(36) NOT NULL',
      '"role" varchar(128) NOT NULL',
      'PRIMARY KEY ("userId", "role")',
      reference('fw_user_roles_user_fk', 'userId', 'users', 'CASCADE'),
      reference('fw_user_roles_role_fk', 'role', 'roles', 'RESTRICT'),
    ],
    indices: [['INDEX', 'fw_user_roles_role', '"role", "userId"']],
  },
  {
    name: 'fw_user_permissions',
    definitions: [
      '"userId" varchar(36) NOT NULL',
      '"permission" varchar(255) NOT NULL',
      'PRIMARY KEY ("userId", "permission")',
      reference('fw_user_permissions_user_fk', 'userId', 'users', 'CASCADE'),
    ],
  },
  {
    name: 'fw_rules',
    definitions: [
      '"id" varchar(36) NOT NULL',
      '"type" varchar(16) NOT NULL',
      '"key" varchar(512) NOT NULL',
      '"searchKey" text NOT NULL',
      '"scope" varchar(136) NOT NULL',
      '"clientId" varchar(128)',
      '"userId" varchar(36)',
      '"audience" varchar(16) NOT NULL',
      '"roles" text NOT NULL',
      '"permissions" text NOT NULL',
      '"minLevel" varchar(128)',
      `"configurable" ${mysql ? 'tinyint' : 'boolean'} NOT NULL`,
      '"value" varchar(2000)',
      '"version" integer NOT NULL',
      'PRIMARY KEY ("id")',
      reference('fw_rules_user_fk', 'userId', 'users', 'RESTRICT'),
    ],
    indices: [
      ['UNIQUE INDEX', 'fw_rules_identity', '"type", "key", "scope"'],
      ['INDEX', 'fw_rules_user', '"userId"'],
    ],
  },
  {
    name: 'fw_audit',
    definitions: [
      '"revision" bigint NOT NULL',
      '"position" integer NOT NULL',
      '"at" bigint NOT NULL',
      '"actorId" varchar(36)',
      '"actor" varchar(254) NOT NULL',
      '"action" varchar(64) NOT NULL',
      '"targetType" varchar(16) NOT NULL',
      '"targetId" varchar(128) NOT NULL',
      `"before" ${mysql ? 'longtext' : 'text'}`,
      `"after" ${mysql ? 'longtext' : 'text'}`,
      'PRIMARY KEY ("revision", "position")',
    ],
    indices: [
      ['INDEX', 'fw_audit_actor', '"actorId", "revision", "position"'],
      ['INDEX', 'fw_audit_target', '"targetId", "revision", "position"'],
    ],
  },
  {
    name: 'fw_revision',
    definitions: ['"id" integer NOT NULL', '"revision" bigint NOT NULL', 'PRIMARY KEY ("id")'],
  },
  {
    name: 'fw_served_schema',
    definitions: ['"id" integer NOT NULL', '"facts" text NOT NULL', 'PRIMARY KEY ("id")'],
  },
  {
    name: 'fw_signing_keys',
    definitions: [
      '"kid" varchar(64) NOT NULL',
      '"publicJwk" text NOT NULL',
      '"encryptedPrivateJwk" text NOT NULL',
      '"createdAt" bigint NOT NULL',
      '"retiredAt" bigint',
      'PRIMARY KEY ("kid")',
    ],
  },
];

export class CreateTables implements MigrationInterface {
  readonly name = 'CreateTables1797724800000';

  async up(runner: QueryRunner): Promise<void> {
    const mysql = isMysql(runner);
    await createTables(runner, tables(mysql));
    await runner.query(`INSERT ${mysql ? 'IGNORE ' : ''}INTO fw_revision (id, revision) VALUES (1, 0)`);
  }

  down(runner: QueryRunner): Promise<void> {
    return dropTables(runner, tables(false));
  }
}
