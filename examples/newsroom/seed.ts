import type { SystemAdmin } from 'fieldwarden/server';
import type { Repository } from 'typeorm';
import type { DemoAccount, DemoAccounts } from './demo-accounts.js';
import { roles, rules } from './policy.js';
import type { Post } from './post.js';
import { samplePosts } from './sample-posts.js';

/** Fills a new database, in which the server has already stored the schema's roles and the first admin. */
export async function seed(
  admin: SystemAdmin,
  posts: Repository<Post>,
  accounts: DemoAccounts,
): Promise<void> {
  for (const { name, ...changes } of roles) await admin.updateRole(name, changes);
  for (const rule of rules) await admin.putRule(rule);

  const addUser = ({ role, ...account }: DemoAccount, name: string): Promise<{ id: string }> =>
    admin.createUser({ ...account, name, roles: [role] });
  await addUser(accounts.manager, 'Demo manager');
  await addUser(accounts.reader, 'Demo reader');
  const editor = await addUser(accounts.editor, 'Demo editor');
  if (!(await posts.exists())) await posts.insert(samplePosts(editor.id));
}
