import { Can } from 'fieldwarden/react';
import Link from 'next/link';
import { latestPosts } from '@/lib/posts';
import { Story } from './story';

export default async function FrontPage() {
  const posts = await latestPosts();
  return (
    <>
      <div className="heading">
        <h1>Latest</h1>
        <Can field="Mutation.createPost">
          <Link className="button" href="/desk" prefetch={false}>
            Write a post
          </Link>
        </Can>
      </div>
      {posts.map((post) => (
        <Story key={post.id} post={post} />
      ))}
    </>
  );
}
