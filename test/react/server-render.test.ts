import { createAccessClient } from 'fieldwarden/client';
import { AccessProvider, Can } from 'fieldwarden/react';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';

it("renders each request's snapshot, and leaves nothing in a client that they share", () => {
  const client = createAccessClient({ url: 'http://127.0.0.1' });
  const user = { id: '1', roles: ['ADMIN'], permissions: [], level: null, clientId: null };
  const guarded = createElement(Can, { roles: ['ADMIN'], fallback: 'no', loading: 'loading' }, 'yes');
  const render = (snapshot) => renderToString(createElement(AccessProvider, { client, snapshot }, guarded));
  const snapshot = { version: '1', levels: [], rules: [], user };
  expect([snapshot, { ...snapshot, user: null }, null].map(render)).toEqual(['yes', 'no', 'loading']);
});
