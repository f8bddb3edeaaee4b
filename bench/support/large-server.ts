import { serve } from './installation.js';

export const TYPES = 800;
export const ROLES = 1000;
const each = (count, make) => Array.from({ length: count }, (_, n) => make(n));

/** 8,000 fields in 800 types. The last field of type `n` needs `secret:n`, and the rest a signed-in user. */
const sdl = `
  type Query @public { ping: Int ${each(TYPES, (n) => `t${n}: T${n}`).join(' ')} }
  type Mutation { touch: Int @auth }
  ${each(TYPES, (n) => `type T${n} @auth { ${each(9, (f) => `f${f}: String`).join(' ')} secret: String @auth(permissions: ["secret:${n}"]) }`).join('\n')}`;

/** The types in which user `n` may read `secret`, sorted. */
export const typesOpenTo = (n) => each((n % 10) + 1, (up) => `T${n - up}`).sort();

/** A server with that schema, and 1,000 roles of ten permissions each in chains of ten. User `n` holds role `n`. */
export function largeServer() {
  return serve(sdl, [], async ({ addRoles, addUsers }) => {
    await addRoles(
      each(ROLES, (n) => ({
        name: `R${n}`,
        inherits: n % 10 ? [`R${n - 1}`] : [],
        permissions: [`secret:${n}`, ...each(9, (p) => `other:${n}:${p}`)],
      })),
    );
    const [admin] = await addUsers(1, () => ['ADMIN']);
    return { admin, users: await addUsers(ROLES, (n) => [`R${n}`]) };
  });
}
