import { headers } from 'next/headers.js';
import { cache } from 'react';
import { AccessError } from '../client/access-error.js';
import { viewerOf } from '../client/viewer-of.js';
import { claimedToken, onBehalfOf, verifiedSnapshot } from './ask-server.js';
import { guardRequest } from './guard-request.js';
import type { NextAccess, NextAccessOptions } from './types.js';

/**
 * Access checks for a Next.js application. Each asks the Fieldwarden server who the caller is, so none trusts a
 * cookie, a header or another check.
 *
 * @example
 * export const { proxy, getViewer, requireAccess, withPermission } = createNextAccess({ url: process.env.API_URL });
 */
export function createNextAccess(options: NextAccessOptions): NextAccess {
  const { url, token: findToken, loginPath = '/login', unauthorizedPath = '/unauthorized' } = options;
  if (!/^https?:\/\/./.test(url))
    throw new TypeError('Set "url" to the server\'s origin, such as http://127.0.0.1:4000.');

  // React remembers this for one render, and not for an action.
  const caller = cache(async () => {
    const incoming = await headers();
    const token = findToken ? await findToken() : claimedToken(incoming);
    const viewer = viewerOf((await verifiedSnapshot(url, incoming, token, true)).snapshot);
    return { viewer, incoming, token: viewer.user && token };
  });
  const getViewer: NextAccess['getViewer'] = async () => (await caller()).viewer;

  return {
    async proxy(request) {
      // Auth.js puts the session there when it wraps this function.
      const { auth } = request as { auth?: { accessToken?: string } | null };
      if (findToken && auth === undefined)
        throw new TypeError('With the "token" option, export auth(proxy) as the proxy.');
      return guardRequest(
        options,
        request,
        findToken ? auth?.accessToken : claimedToken(request.headers),
        !findToken,
      );
    },

    getViewer,

    async requireAccess(requirement = {}) {
      const viewer = await getViewer();
      if (viewer.meets(requirement)) return viewer;
      // Next.js picks this module's server build only for the bare name, which Node.js alone cannot load.
      const { redirect } = await import('next/navigation');
      const back = requirement.page ? `?next=${encodeURIComponent(requirement.page)}` : '';
      return redirect(viewer.user ? unauthorizedPath : loginPath + back);
    },

    withPermission(permission, action) {
      const requirement = typeof permission === 'object' ? permission : { permissions: [permission] };
      type Result = Awaited<ReturnType<typeof action>>;
      return async (...args): Promise<Result> => {
        const viewer = await getViewer();
        if (viewer.meets(requirement)) return await action(...args);
        const [status, code] = viewer.user ? [403, 'FORBIDDEN'] : [401, 'UNAUTHENTICATED'];
        const message = `This needs ${typeof permission === 'object' ? JSON.stringify(permission) : `the permission ${permission}`}.`;
        if (!(args[0] instanceof Request)) throw new AccessError(code, message);
        return Response.json({ errors: [{ message, extensions: { code } }] }, { status }) as Result;
      };
    },

    async fetch(path, init) {
      if (!path.startsWith('/')) throw new TypeError('Give a path on the server, such as /graphql.');
      const { incoming, token } = await caller();
      return fetch(url.replace(/\/+$/, '') + path, {
        ...init,
        headers: onBehalfOf(incoming, token, init?.headers),
        cache: 'no-store',
      });
    },
  };
}
