import type { UseQueryResult } from '@tanstack/react-query';
import { useMemo } from 'react';
import { useBuiltIn } from './built-in.js';
import type { Role } from './types.js';
import { useAsk } from './use-api.js';

export function useRoles(): UseQueryResult<{ roles: readonly Role[] }> {
  const enabled = useBuiltIn().may('roles');
  return useAsk('{ roles { name description inherits permissions memberCount version } }', {}, { enabled });
}

/** Names to suggest. Wildcards are left out, so that a stray click cannot grant one. */
export function useNames(): { roles: string[]; permissions: string[] } {
  const roles = useRoles().data?.roles;
  return useMemo(() => {
    const granted = new Set(roles?.flatMap(({ permissions }) => permissions));
    return {
      roles: roles?.map(({ name }) => name) ?? [],
      permissions: [...granted].filter((permission) => !permission.endsWith('*')).sort(),
    };
  }, [roles]);
}
