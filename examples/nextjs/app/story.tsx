import { Can } from 'fieldwarden/react';
import Link from 'next/link';
import type { Post } from '@/lib/posts';

export function Story({ post }: { post: Post }) {
  return (
    <article>
      <h2>{post.headline}</h2>
      <p className="byline">
        {post.author?.name ?? 'Agency'} ·{' '}
        {new Date(post.publishedAt).toLocaleDateString('en', { dateStyle: 'long' })}
      </p>
      {post.summary && <p className="summary">{post.summary}</p>}
      {post.body && <p>{post.body}</p>}
      <Can field="Post.analysis" fallback={<Teaser />}>
        {post.analysis && (
          <aside>
            <strong>Analysis</strong> {post.analysis}
          </aside>
        )}
      </Can>
    </article>
  );
}

function Teaser() {
  return (
    <aside className="teaser">
      <strong>Premium</strong>{' '}
      <Can audience="GUESTS" fallback="Upgrade to read our analysis of this story.">
        <Link href="/login" prefetch={false}>
          Sign in
        </Link>{' '}
        to read the story and our analysis.
      </Can>
    </aside>
  );
}
