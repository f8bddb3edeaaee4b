import { createAccessClient } from '../../client/index.js';

/** The login lives in HTTP-only cookies, on the origin that serves the page. */
export const client = createAccessClient({ storage: 'cookie' });
