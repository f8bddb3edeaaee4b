import { brief } from '../support/guarded-schema.js';
import { blog } from './blog.js';
import { onYoga } from './hosts.js';

let app, host;
beforeEach(async () => {
  app = blog({ viewer: ({ request }) => app.viewerOf(request.headers.get('authorization')) });
  host = await onYoga(app);
});
afterEach(() => host.stop());

async function eventsFor(who) {
  const response = await host.post(who, 'subscription { saved { id } }', 'text/event-stream');
  return [...(await response.text()).matchAll(/^data: (.+)$/gm)].map(([, json]) => brief(JSON.parse(json)));
}

it('refuses a guest before subscribe runs', async () => {
  expect(await eventsFor('guest')).toEqual([{ errors: ['saved UNAUTHENTICATED Subscription.saved'] }]);
  expect(app.calls).toEqual([]);
});

it("sends only the events about the viewer's own rows", async () => {
  expect(await eventsFor('user')).toEqual([
    { data: { saved: { id: 'a' } } },
    { data: { saved: { id: 'c' } } },
  ]);
});

it('ends the stream with one error when the viewer loses the role', async () => {
  app.afterEvent = () => (app.users.user = { id: '1', roles: [] });
  expect(await eventsFor('user')).toEqual([
    { data: { saved: { id: 'a' } } },
    { data: { saved: null }, errors: ['saved FORBIDDEN Subscription.saved'] },
  ]);
});
