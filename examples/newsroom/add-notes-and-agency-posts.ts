import { TableColumn, type MigrationInterface, type QueryRunner } from 'typeorm';

const TABLE = 'newsroom_posts';

export class AddNotesAndAgencyPosts implements MigrationInterface {
  readonly name = 'AddNotesAndAgencyPosts1797752000000';

  async up(runner: QueryRunner): Promise<void> {
    const text = runner.dataSource.options.type === 'mysql' ? { charset: 'utf8mb4' } : {};
    await runner.addColumn(
      TABLE,
      new TableColumn({ name: 'notes', type: 'text', isNullable: true, ...text }),
    );
    await runner.changeColumn(TABLE, 'authorId', authorColumn(true));
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.changeColumn(TABLE, 'authorId', authorColumn(false));
    await runner.dropColumn(TABLE, 'notes');
  }
}

function authorColumn(isNullable: boolean): TableColumn {
  return new TableColumn({ name: 'authorId', type: 'varchar', length: '36', isNullable });
}
