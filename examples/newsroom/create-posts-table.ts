import { Table, type MigrationInterface, type QueryRunner } from 'typeorm';

export class CreatePostsTable implements MigrationInterface {
  readonly name = 'CreatePostsTable1797750000000';

  async up(runner: QueryRunner): Promise<void> {
    // An older MySQL database may default to a character set that cannot hold every headline.
    const text = runner.dataSource.options.type === 'mysql' ? { charset: 'utf8mb4' } : {};
    await runner.createTable(
      new Table({
        name: 'newsroom_posts',
        columns: [
          {
            name: 'id',
            type: 'integer',
            isPrimary: true,
            isGenerated: true,
            generationStrategy: 'increment',
          },
          { name: 'authorId', type: 'varchar', length: '36' },
          { name: 'headline', type: 'varchar', length: '200', ...text },
          { name: 'summary', type: 'text', isNullable: true, ...text },
          { name: 'body', type: 'text', isNullable: true, ...text },
          { name: 'analysis', type: 'text', isNullable: true, ...text },
          { name: 'draft', type: 'boolean' },
          { name: 'publishedAt', type: 'varchar', length: '24', isNullable: true },
          { name: 'revenueCents', type: 'integer' },
        ],
        indices: [
          { name: 'newsroom_posts_by_state', columnNames: ['draft', 'id'] },
          { name: 'newsroom_posts_by_author', columnNames: ['authorId'] },
        ],
      }),
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.dropTable('newsroom_posts');
  }
}
