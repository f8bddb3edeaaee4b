import { requireAccess } from '@/lib/access';

export default async function AccountPage() {
  const { user, actions } = await requireAccess({ page: '/account' });
  return (
    <>
      <h1>Account</h1>
      <dl className="card">
        <dt>Email</dt>
        <dd>{user?.email}</dd>
        <dt>Plan</dt>
        <dd>{user?.level}</dd>
        <dt>Roles</dt>
        <dd>{user?.roles.join(', ')}</dd>
        <dt>Features</dt>
        <dd>{actions.map(({ key, value }) => value ?? key).join(', ')}</dd>
      </dl>
    </>
  );
}
