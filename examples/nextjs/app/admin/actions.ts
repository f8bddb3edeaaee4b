'use server';

import { revalidatePath } from 'next/cache';
import { withPermission } from '@/lib/access';
import { graphql } from '@/lib/graphql';

export const setEditor = withPermission(
  { field: 'Mutation.assignRole' },
  async (id: string, isEditor: boolean) => {
    const change = isEditor ? 'assignRole' : 'revokeRole';
    await graphql(`mutation ($id: ID!) { ${change}(userId: $id, role: "EDITOR") { id } }`, { id });
    revalidatePath('/admin');
  },
);
