import { applyMiddleware } from 'graphql-middleware';
import { rule, shield } from 'graphql-shield';
import { FIELDS, NEEDS } from './rows.js';

// A contextual rule is decided once for each request.
const holds = (role) => rule({ cache: 'contextual' })((_, args, { user }) => user.roles.includes(role));
const rules = { ADMIN: holds('ADMIN'), EDITOR: holds('EDITOR') };

export function shielded(schema) {
  const types = Object.entries(NEEDS).map(([type, roleOf]) => [
    type,
    Object.fromEntries(FIELDS.map((name, index) => [name, rules[roleOf(index)]])),
  ]);
  return applyMiddleware(schema, shield(Object.fromEntries(types)));
}
