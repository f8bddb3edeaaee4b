/** Finds the known name that someone meant: the exact one, or else the only one that differs in letter case. */
export function nameMatcher(known: Iterable<string>): (written: string) => string | string[] {
  const byFolded = new Map<string, string[]>();
  for (const name of new Set(known)) byFolded.set(fold(name), [...(byFolded.get(fold(name)) ?? []), name]);
  return (written) => {
    const candidates = byFolded.get(fold(written)) ?? [];
    const exact = candidates.find((name) => name === written.trim());
    // No candidate means unknown, and several mean ambiguous.
    return exact ?? (candidates.length === 1 ? candidates[0] : undefined) ?? candidates;
  };
}

export function ambiguity(written: string, candidates: readonly string[]): string {
  return `"${written}" could be ${candidates.join(' or ')}. Write it in the exact letter case.`;
}

function fold(name: string): string {
  return name.trim().normalize('NFC').toLowerCase();
}
