import type { ComponentType, FunctionComponent, ReactNode } from 'react';
import type { AccessRequirement } from '../client/types.js';
import { useViewer } from './access-provider.js';

/** What to show in place of something guarded. */
export interface Alternatives {
  /** When the answer is no. */
  readonly fallback?: ReactNode;
  /** Until the first answer. */
  readonly loading?: ReactNode;
}

export interface CanProps extends AccessRequirement, Alternatives {
  readonly children?: ReactNode;
}

/**
 * Shows its children to a viewer who meets the requirement in its props.
 *
 * @example <Can minLevel="PREMIUM" fallback={<Teaser />}><Analysis /></Can>
 */
export function Can({ children, fallback, loading, ...requirement }: CanProps): ReactNode {
  const viewer = useViewer();
  if (viewer.meets(requirement)) return children;
  return viewer.status === 'loading' ? loading : fallback;
}

/**
 * Wraps a component in `Can`.
 *
 * @example const GuardedReports = withAccess({ roles: ['MANAGER'] })(Reports);
 */
export function withAccess(
  requirement: AccessRequirement,
  alternatives: Alternatives = {},
): <Props extends object>(Component: ComponentType<Props>) => FunctionComponent<Props> {
  return <Props extends object>(Component: ComponentType<Props>) => {
    const Guarded = (props: Props): ReactNode => (
      <Can {...requirement} {...alternatives}>
        <Component {...props} />
      </Can>
    );
    Guarded.displayName = `withAccess(${Component.displayName ?? Component.name})`;
    return Guarded;
  };
}
