import { useLocation, useNavigate } from 'react-router';

/** Null, the empty text and the empty list remove a parameter. */
type Changes = Readonly<Record<string, string | readonly string[] | null>>;

interface Address {
  readonly get: (name: string) => string | null;
  readonly getAll: (name: string) => string[];
  /** This page's address with some parameters changed, for a link. */
  readonly to: (changes: Changes) => string;
  readonly set: (changes: Changes) => void;
  /** As `set`, and goes back to a list's first page. */
  readonly filter: (changes: Changes) => void;
}

function changed(search: string, changes: Changes): string {
  const parameters = new URLSearchParams(search);
  for (const [name, values] of Object.entries(changes)) {
    parameters.delete(name);
    for (const value of [values].flat()) if (value) parameters.append(name, value);
  }
  return parameters.size > 0 ? `?${parameters.toString()}` : '';
}

/** What a page shows is kept in its address, so that it can be shared. */
export function useAddress(): Address {
  const { pathname, search } = useLocation();
  const navigate = useNavigate();
  const parameters = new URLSearchParams(search);
  // It reads the browser's address, since a delayed call would otherwise undo the changes made meanwhile.
  const set = (changes: Changes): void =>
    void navigate(pathname + changed(location.search, changes), { replace: true });
  return {
    get: (name) => parameters.get(name) || null,
    getAll: (name) => parameters.getAll(name),
    to: (changes) => pathname + changed(search, changes),
    set,
    filter: (changes) => set({ ...changes, after: null }),
  };
}
