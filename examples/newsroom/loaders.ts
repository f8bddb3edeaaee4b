import type { Loaders } from 'fieldwarden';
import { In, type Repository } from 'typeorm';
import { isPostId, type Post } from './post.js';

/** How `@owner(type:)` finds the owners of the rows that an argument names: one query for all the ids. */
export function createLoaders(posts: Repository<Post>): Loaders {
  const owners = (draft: boolean, ids: string[]): Promise<Post[]> =>
    posts.find({
      select: { id: true, authorId: true },
      where: { id: In(ids.filter(isPostId).map(Number)), draft },
    });
  return { Post: (ids) => owners(false, ids), Draft: (ids) => owners(true, ids) };
}
