import {
  createContext,
  useContext,
  useLayoutEffect,
  useMemo,
  useSyncExternalStore,
  type ReactNode,
} from 'react';
import type { AccessClient, AccessRequirement, AccessViewer } from '../client/types.js';
import { viewerOf } from '../client/viewer-of.js';
import type { Snapshot } from '../policy/snapshot.js';

export interface AccessProviderProps {
  readonly client: AccessClient;
  /** From the server's render, so that the first paint is already right. */
  readonly snapshot?: Snapshot | null;
  readonly children?: ReactNode;
}

const AccessContext = createContext<{ client: AccessClient; viewer: AccessViewer } | null>(null);

/**
 * Gives the components under it the caller's rights, and renders them again when those change.
 *
 * @example <AccessProvider client={client} snapshot={snapshot}><App /></AccessProvider>
 */
export function AccessProvider({ client, snapshot = null, children }: AccessProviderProps): ReactNode {
  // Rendering never writes to the client: on a server, one client serves every user's request.
  const rendered = useMemo(() => viewerOf(snapshot, snapshot ? 'ready' : 'loading'), [snapshot]);
  const viewer = useSyncExternalStore(
    client.subscribe,
    () => (client.viewer.status === 'loading' ? rendered : client.viewer),
    () => rendered,
  );
  useLayoutEffect(() => {
    if (snapshot) client.hydrate(snapshot);
  }, [client, snapshot]);
  const value = useMemo(() => ({ client, viewer }), [client, viewer]);
  return <AccessContext.Provider value={value}>{children}</AccessContext.Provider>;
}

function useProvided(): { client: AccessClient; viewer: AccessViewer } {
  const provided = useContext(AccessContext);
  if (!provided) throw new Error('There is no <AccessProvider> above this component. Add one.');
  return provided;
}

/**
 * The caller and their rights.
 *
 * @example const { user, pages, canUse } = useViewer();
 */
export function useViewer(): AccessViewer {
  return useProvided().viewer;
}

/**
 * Whether the caller meets a requirement. False while loading.
 *
 * @example const mayExport = useAccess({ action: 'report.export' });
 */
export function useAccess(requirement: AccessRequirement): boolean {
  return useViewer().meets(requirement);
}

/**
 * The provider's client.
 *
 * @example const { login, logout } = useAccessClient();
 */
export function useAccessClient(): AccessClient {
  return useProvided().client;
}
