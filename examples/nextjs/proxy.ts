import { access } from '@/lib/access';

export const proxy = access.proxy;

// A path with no PAGE rule is denied, so leave out what is not a page.
export const config = { matcher: '/((?!api/|_next/|icon.svg).*)' };
