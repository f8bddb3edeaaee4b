import { useMemo } from 'react';
import type { RuleType } from '../state/types.js';
import { useRows } from '../state/use-rows.js';

/** The schema's fields, or the keys of existing rules. `wildcards` adds `Type.*`. */
export function useKeySuggestions(type: RuleType, wildcards: boolean): string[] {
  const rows = useRows().data?.accessMatrix.rows;
  return useMemo(() => {
    const keys = (rows ?? []).filter((row) => row.type === type).map(({ key }) => key);
    if (type !== 'FIELD' || !wildcards) return keys;
    return [...new Set(keys.flatMap((key) => [key.replace(/\..*/, '.*'), key]))];
  }, [rows, type, wildcards]);
}
