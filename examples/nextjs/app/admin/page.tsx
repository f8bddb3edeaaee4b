import { apiUrl, requireAccess } from '@/lib/access';
import { graphql } from '@/lib/graphql';
import { setEditor } from './actions';

interface Overview {
  figures: { published: number; drafts: number; revenueCents: number };
  users: { nodes: { id: string; email: string; roles: string[] }[] };
}

export default async function AdminPage() {
  await requireAccess({ page: '/admin' });
  const { figures, users } = await graphql<Overview>(
    '{ figures { published drafts revenueCents } users { nodes { id email roles } } }',
  );
  return (
    <>
      <div className="heading">
        <h1>Administration</h1>
        <a href={`${apiUrl}/console`}>Open the console</a>
      </div>
      <div className="figures">
        <p className="card">
          <b>{figures.published}</b> published
        </p>
        <p className="card">
          <b>{figures.drafts}</b> in draft
        </p>
        <p className="card">
          <b>{(figures.revenueCents / 100).toLocaleString('en', { style: 'currency', currency: 'USD' })}</b>{' '}
          earned
        </p>
      </div>
      <h2>People</h2>
      <ul className="rows">
        {users.nodes.map(({ id, email, roles }) => (
          <li key={id}>
            <span>
              {email} <span className="byline">{roles.join(', ')}</span>
            </span>
            <form action={setEditor.bind(null, id, !roles.includes('EDITOR'))}>
              <button className="quiet">{roles.includes('EDITOR') ? 'Revoke editor' : 'Make editor'}</button>
            </form>
          </li>
        ))}
      </ul>
    </>
  );
}
