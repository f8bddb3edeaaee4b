// A page for the browser tests. API_URL is set when it is bundled.
import { createAccessClient } from 'fieldwarden/client';
import { createAccessStore } from 'fieldwarden/mobx';
import { AccessProvider, Can, createRouteGuard, withAccess } from 'fieldwarden/react';
import { observer } from 'mobx-react-lite';
import { createRoot } from 'react-dom/client';
import { BrowserRouter, Navigate, Outlet, Route, Routes, useLocation } from 'react-router';

const client = (window.client = createAccessClient({ url: API_URL, storage: 'memory' }));
const store = createAccessStore(client);
const RouteGuard = createRouteGuard({ useLocation, Navigate, Outlet });
const Report = withAccess({ action: 'report.export' }, { fallback: 'no report' })(({ name }) => name);
const Observed = observer(() => (
  <p id="store">{[...store.allowedRoutes, ...store.authorizedFeatures].map(({ key }) => key).join(' ')}</p>
));

createRoot(document.querySelector('div')).render(
  <AccessProvider client={client}>
    <Observed />
    <p id="parts">
      <Can field="Post.views" fallback="no views" loading="loading">
        views
      </Can>
      , <Report name="report" />
    </p>
    <BrowserRouter>
      <Routes>
        <Route element={<RouteGuard offline={<h1>offline</h1>} />}>
          {['/', '/desk', '/login', '/unauthorized'].map((path) => (
            <Route key={path} path={path} element={<h1>{`page ${path}`}</h1>} />
          ))}
        </Route>
      </Routes>
    </BrowserRouter>
  </AccessProvider>,
);
