const KEY = 'fieldwarden:graphiql';

interface Kept {
  readonly owner: string | null;
  readonly items: Record<string, string>;
}

/** Drops what GraphiQL kept for anyone but this user. */
export function forgetOthers(owner: string | null): void {
  if (read()?.owner !== owner) sessionStorage.removeItem(KEY);
}

function read(): Kept | null {
  return JSON.parse(sessionStorage.getItem(KEY) ?? 'null') as Kept | null;
}

/** Where GraphiQL keeps tabs and history. They may hold passwords and answers, so they last for one user in one tab. */
export function ownStorage(
  owner: string | null,
): Pick<Storage, 'getItem' | 'setItem' | 'removeItem' | 'clear' | 'length'> {
  forgetOthers(owner);
  let items = read()?.items ?? {};
  function keep(next: Kept['items']): void {
    items = next;
    sessionStorage.setItem(KEY, JSON.stringify({ owner, items }));
  }
  return {
    getItem: (key: string) => items[key] ?? null,
    setItem: (key: string, value: string) => keep({ ...items, [key]: value }),
    removeItem: (key: string) =>
      keep(Object.fromEntries(Object.entries(items).filter(([name]) => name !== key))),
    clear: () => keep({}),
    get length() {
      return Object.keys(items).length;
    },
  };
}
