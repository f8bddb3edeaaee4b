'use server';

import { revalidatePath } from 'next/cache';
import { withPermission } from '@/lib/access';
import { graphql } from '@/lib/graphql';

// Anyone can call a server action, from any page, so each has a guard of its own.

export const saveDraft = withPermission('post:write', async (form: FormData) => {
  const input = { headline: form.get('headline'), body: form.get('body') };
  await graphql('mutation ($input: NewPost!) { createPost(input: $input) { id } }', { input });
  revalidatePath('/desk');
});

export const publish = withPermission({ field: 'Mutation.publishPost' }, async (id: string) => {
  await graphql('mutation ($id: ID!) { publishPost(id: $id) { id } }', { id });
  revalidatePath('/desk');
});
