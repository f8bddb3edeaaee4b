import { Can } from 'fieldwarden/react';
import { requireAccess } from '@/lib/access';
import { graphql } from '@/lib/graphql';
import { publish, saveDraft } from './actions';

export default async function DeskPage() {
  await requireAccess({ page: '/desk' });
  const { drafts } = await graphql<{ drafts: { nodes: { id: string; headline: string }[] } }>(
    '{ drafts(first: 50) { nodes { id headline } } }',
  );
  return (
    <>
      <h1>Desk</h1>
      <form className="card" action={saveDraft}>
        <label>
          Headline
          <input name="headline" maxLength={200} pattern=".*\S.*" required />
        </label>
        <label>
          Story
          <textarea name="body" rows={4} maxLength={16_000} />
        </label>
        <button>Save draft</button>
      </form>
      <h2>Drafts</h2>
      {drafts.nodes.length === 0 && <p className="byline">Nothing is in the works.</p>}
      <ul className="rows">
        {drafts.nodes.map(({ id, headline }) => (
          <li key={id}>
            {headline}
            <Can field="Mutation.publishPost">
              <form action={publish.bind(null, id)}>
                <button className="quiet">Publish</button>
              </form>
            </Can>
          </li>
        ))}
      </ul>
    </>
  );
}
