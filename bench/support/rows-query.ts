import { FIELDS, ROWS } from '../servers/rows.js';
import { expecting, inRotation } from './load.js';

export const RESOLVERS = ['--resolvers', 'bench/servers/rows.js'];
export const selecting = (root) => `{ result: ${root} { ${FIELDS.join(' ')} } }`;

/** Requests for `count` rows, from each of these users in turn. */
export function rowRequests(users, count) {
  const [query, check] = [selecting(`rows(count: ${count})`), expecting({ result: ROWS.slice(0, count) })];
  return inRotation(users.map(({ token }) => ({ token, query, check })));
}
