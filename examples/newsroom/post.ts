import { EntitySchema } from 'typeorm';

export interface Post {
  id: number;
  /** The id of a Fieldwarden user. Null for an agency's story, which no editor owns. */
  authorId: string | null;
  headline: string;
  summary: string | null;
  body: string | null;
  analysis: string | null;
  notes: string | null;
  draft: boolean;
  /** ISO 8601. Null for a draft. */
  publishedAt: string | null;
  revenueCents: number;
}

// eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- TypeORM types plain options as a class.
export const PostEntity = new EntitySchema<Post>({
  name: 'Post',
  tableName: 'newsroom_posts',
  columns: {
    id: { type: 'integer', primary: true, generated: 'increment' },
    authorId: { type: 'varchar', length: 36, nullable: true },
    headline: { type: 'varchar', length: 200 },
    summary: { type: 'text', nullable: true },
    body: { type: 'text', nullable: true },
    analysis: { type: 'text', nullable: true },
    notes: { type: 'text', nullable: true },
    draft: { type: 'boolean' },
    publishedAt: { type: 'varchar', length: 24, nullable: true },
    revenueCents: { type: 'integer' },
  },
});

/** Whether text from a caller can be an id. MySQL would read "3x" as 3. */
export function isPostId(id: string): boolean {
  return /^\d{1,9}$/.test(id);
}
