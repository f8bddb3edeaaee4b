import { TRANSPORT, type Transport } from '../api/transport.js';
import type { AccessServices } from '../api/types.js';
import { IMAGINED_ID } from '../api/viewer-for.js';
import { TokenError } from '../identity/token-error.js';
import { readMemberships } from '../policy/places.js';
import { readAttributes } from '../policy/read-attributes.js';
import type { Viewer, ViewerFacts } from '../policy/types.js';
import { sourceOf, type ViewerSource } from '../store/credential-viewer.js';
import type { Rights } from '../store/types.js';
import { extendContext, mergeContext } from './merge-context.js';
import type { ServerContext, ServerOptions } from './types.js';

/** What the server itself puts in a context. */
export type OwnContext = ServerContext & { readonly [TRANSPORT]: Transport };

/** Makes the context of one operation or event. */
export type ContextMaker = (own: OwnContext) => Promise<ServerContext>;

const FACTS = ['memberships', 'attributes', 'subject'];

/**
 * The contexts of the two endpoints. Both have the viewer with what `viewerFacts` adds, so that they decide alike.
 * Only the application's has what `context` returns, which cannot replace what the server put there.
 */
export function createContextMakers(
  { context, viewerFacts }: Pick<ServerOptions, 'context' | 'viewerFacts'>,
  rights: Rights,
): Record<'application' | 'access', ContextMaker> {
  async function withAdditions(own: OwnContext): Promise<OwnContext> {
    if (!context) return own;
    const { viewer, requestId, fieldwarden, [TRANSPORT]: transport } = own;
    return mergeContext(await context({ viewer, requestId, fieldwarden, headers: transport.headers }), own);
  }
  if (!viewerFacts) return { application: withAdditions, access: (own) => Promise.resolve(own) };

  const viewerWithFacts = async (given: OwnContext): Promise<Viewer> => {
    const { viewer } = given;
    // The application has no facts about a user whom an admin has only imagined.
    if (viewer.id === null || viewer.id === IMAGINED_ID) return viewer;
    const { credential, user, profile } = sourceOf(viewer) as ViewerSource;
    // A copy, since the user is cached.
    const known = { ...structuredClone(user), ...profile, id: viewer.id, subject: credential.subject };
    const facts = readFacts(await viewerFacts(known, given));
    if (!facts) return viewer;
    // As part of the credential, the facts also count when a change checks its actor again.
    const complete = await rights.viewerOf(viewer.id, { ...credential, facts });
    if (!complete) throw new TokenError('INACTIVE_USER');
    return complete;
  };
  return {
    async application(own) {
      const given = await withAdditions(own);
      return extendContext(given, { viewer: await viewerWithFacts(given) });
    },
    access: async (own) =>
      own.viewer.id === null ? own : { ...own, viewer: await viewerWithFacts(await withAdditions(own)) },
  };
}

/** Adds the application's facts to a stored user whom an admin asks about. The admin's headers are not that user's. */
export function factsForViewAs(
  { viewerFacts }: Pick<ServerOptions, 'viewerFacts'>,
  contextFor: ContextMaker,
  rights: Rights,
): AccessServices['withFacts'] {
  return async (stored, asking) => {
    if (!viewerFacts || stored.id === null) return stored;
    const viewer = await rights.viewerOf(stored.id, { subject: stored.subject ?? stored.id });
    if (!viewer) return null;
    const { requestId, fieldwarden, [TRANSPORT]: transport } = asking as OwnContext;
    return (await contextFor({ viewer, requestId, fieldwarden, [TRANSPORT]: { ...transport, headers: {} } }))
      .viewer;
  };
}

/** Anything unexpected fails the request, because a fact that is dropped may be the one that restricts. */
function readFacts(given: unknown): ViewerFacts | null {
  if (given === undefined || given === null) return null;
  const isRecord = Object.prototype.toString.call(given) === '[object Object]';
  if (!isRecord || Object.keys(given).some((key) => !FACTS.includes(key)))
    throw new TypeError(`viewerFacts must return { ${FACTS.join(', ')} }, some of them, or nothing.`);
  const { memberships, attributes, subject } = given as ViewerFacts;
  return {
    memberships: readMemberships(memberships),
    attributes: readAttributes(attributes),
    subject,
  };
}
