import { useEffect, useState } from 'react';

/** For a dialog that is mounted open: when it goes, the keyboard's focus returns to where it was. */
export function useFocusBack(): void {
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  useEffect(() => () => opener?.focus({ preventScroll: true }), [opener]);
}
