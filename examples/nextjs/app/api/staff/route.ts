import { withPermission } from '@/lib/access';
import { graphql } from '@/lib/graphql';

export const GET = withPermission('users:read', async (request: Request) => {
  const search = new URL(request.url).searchParams.get('search');
  return Response.json(
    await graphql('query ($search: String) { users(search: $search) { nodes { name email } } }', { search }),
  );
});
