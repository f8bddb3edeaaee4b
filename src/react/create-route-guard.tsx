import { useMemo, type ComponentType, type FunctionComponent, type ReactNode } from 'react';
import { pageVerdict, redirectFor, type GuardPaths, type PageVerdict } from '../client/route-page.js';
import type { Snapshot } from '../policy/snapshot.js';
import { useViewer } from './access-provider.js';

/** What the guard needs of React Router. They are passed in, so that this entry works without it. */
export interface RouterParts {
  readonly useLocation: () => { readonly pathname: string; readonly search: string };
  readonly Navigate: ComponentType<{ to: string; replace?: boolean }>;
  readonly Outlet: ComponentType;
}

export interface RouteGuardProps extends GuardPaths {
  /** Until the first answer. */
  readonly loading?: ReactNode;
  /** When the server cannot be reached for one. */
  readonly offline?: ReactNode;
  /** Shown at the same address, in place of a redirect to `unauthorizedPath`. */
  readonly forbidden?: ReactNode;
  /** The nested routes when left out. */
  readonly children?: ReactNode;
}

/**
 * Makes a layout route that follows the PAGE rules. Guests go to the login page, and members without the right to
 * the unauthorized page.
 *
 * @example
 * const RouteGuard = createRouteGuard({ useLocation, Navigate, Outlet });
 * <Route element={<RouteGuard />}>...</Route>
 */
export function createRouteGuard({
  useLocation,
  Navigate,
  Outlet,
}: RouterParts): FunctionComponent<RouteGuardProps> {
  return function RouteGuard({ loading, offline, forbidden, children = <Outlet />, ...paths }) {
    const { snapshot, status } = useViewer();
    const location = useLocation();
    const verdict = useMemo(
      () => snapshot && inAnyCase(snapshot, location.pathname),
      [snapshot, location.pathname],
    );
    if (!verdict) return status === 'loading' ? loading : offline;
    if (verdict === 'forbid' && forbidden !== undefined) return forbidden;
    const target = redirectFor(verdict, location, paths);
    return target === null ? children : <Navigate to={target} replace />;
  };
}

/** React Router shows the route `/admin` at `/ADMIN` too, so a path must also pass with letter case ignored. */
function inAnyCase(snapshot: Snapshot, path: string): PageVerdict {
  const exact = pageVerdict(snapshot, path);
  if (exact !== 'allow') return exact;
  const fold = (text: string): string =>
    text.replace(/%[\dA-F]{2}|[^%]/gu, (part) =>
      part.startsWith('%') ? part : part.toUpperCase().toLowerCase(),
    );
  const rules = snapshot.rules.map((rule) => ({ ...rule, key: fold(rule.key) }));
  return pageVerdict({ ...snapshot, rules }, encodeURI(fold(decodeURI(path))));
}
