'use client';

import { useAccessClient, useViewer } from 'fieldwarden/react';
import Link from 'next/link';
import { usePathname } from 'next/navigation';

/** The PAGE rules that allow this viewer, with their labels. */
export function Menu() {
  const { pages, user } = useViewer();
  const { logout } = useAccessClient();
  const pathname = usePathname();
  return (
    <nav aria-label="Main">
      {pages
        .filter(({ value }) => value)
        .map(({ path, value }) => (
          <Link key={path} href={path} prefetch={false} aria-current={path === pathname ? 'page' : undefined}>
            {value}
          </Link>
        ))}
      {user && (
        <button
          className="quiet"
          onClick={() => logout().catch(() => alert('You are still signed in. Try again.'))}
        >
          Sign out
        </button>
      )}
    </nav>
  );
}
