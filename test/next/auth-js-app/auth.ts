import { createAuthJs, createNextAccess } from 'fieldwarden/next';
import NextAuth from 'next-auth';

const { API_URL: url = 'http://127.0.0.1', OIDC_ISSUER, SIGNING_KEY = '' } = process.env;
const { provider, callbacks, events } = createAuthJs({
  url,
  issuer: { name: 'site', audience: 'api', privateKey: SIGNING_KEY },
});

export const { auth, handlers } = NextAuth({
  providers: [
    provider,
    {
      id: 'loopback',
      name: 'Loopback',
      type: 'oidc',
      issuer: OIDC_ISSUER,
      clientId: 'newsroom',
      clientSecret: 'only for tests',
    },
  ],
  callbacks,
  events,
});

export const access = createNextAccess({
  url,
  token: async () => ((await auth()) as { accessToken?: string } | null)?.accessToken,
});
