import { getViewer } from './access';
import { graphql } from './graphql';

export interface Post {
  id: string;
  headline: string;
  publishedAt: string;
  author: { name: string | null } | null;
  summary?: string | null;
  body?: string | null;
  analysis?: string | null;
}

/** The newest posts, with the parts that this viewer may read. */
export async function latestPosts(): Promise<Post[]> {
  const { canUse } = await getViewer();
  const parts = (['summary', 'body', 'analysis'] as const).filter((part) => canUse(`Post.${part}`));
  const { posts } = await graphql<{ posts: { nodes: Post[] } }>(
    `{ posts { nodes { id headline publishedAt author { name } ${parts.join(' ')} } } }`,
  );
  return posts.nodes;
}
