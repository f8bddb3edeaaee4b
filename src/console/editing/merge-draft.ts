/** Applies what `mine` changed in `base` to `theirs`. Lists keep both sides' additions and removals. */
export function mergeDraft<Draft extends object>(base: Draft, mine: Draft, theirs: Draft): Draft {
  const merged = { ...theirs };
  for (const part of Object.keys(mine) as (keyof Draft)[]) {
    const [was, own, other] = [base[part], mine[part], theirs[part]];
    if (Array.isArray(was) && Array.isArray(own) && Array.isArray(other)) {
      const all = new Set<unknown>([...(other as unknown[]), ...(own as unknown[])]);
      const stays = (item: unknown): boolean =>
        !was.includes(item) || (own.includes(item) && other.includes(item));
      merged[part] = [...all].filter(stays) as Draft[keyof Draft];
    } else if (own !== was) {
      merged[part] = own;
    }
  }
  return merged;
}
