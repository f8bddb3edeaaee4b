'use client';

export {
  AccessProvider,
  useAccess,
  useAccessClient,
  useViewer,
  type AccessProviderProps,
} from './access-provider.js';
export { Can, withAccess, type CanProps } from './can.js';
export { createRouteGuard, type RouteGuardProps } from './create-route-guard.js';
