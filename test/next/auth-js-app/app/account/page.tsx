import { access } from '@/auth';

export default async function Page() {
  const { user } = await access.requireAccess();
  return <h1>{`${user?.email} ${user?.roles.join()}`}</h1>;
}
