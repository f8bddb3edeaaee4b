import { In, type EntityManager } from 'typeorm';
import { checkPasswordStrength, generatePassword, hashPassword } from '../identity/passwords.js';
import { checkStoredLevels } from '../store/queries/check-stored-levels.js';
import { UserEntity, UserRoleEntity } from '../store/entities/entities.js';
import { OutsideIdentityEntity } from '../store/entities/outside-identity.js';
import { foldCase } from '../store/text.js';
import { adminRoles } from './has-working-admin.js';
import { ensureSchemaRoles } from './role-changes.js';
import { runChange, type Change } from './run-change.js';
import type { AdminOptions, FirstAdmin } from './types.js';
import { createUser } from './user-changes.js';

interface BootstrapOptions extends AdminOptions {
  /** Used only when no admin can sign in. The email defaults to `admin@localhost`, the password to a random one. */
  readonly firstAdmin?: { readonly email?: string | null; readonly password?: string | null };
  /** Makes every check and stores nothing. */
  readonly dryRun?: boolean;
  /** More work for the same transaction. */
  readonly alongside?: (change: Change) => Promise<void>;
}

/**
 * Stores the schema's roles and, when no admin can sign in, an admin at the highest level. Of several
 * processes that start together, one creates the admin and the others get null.
 *
 * @example const firstAdmin = await bootstrap({ store, rights, vocabulary });
 */
export function bootstrap(options: BootstrapOptions): Promise<FirstAdmin | null> {
  const { vocabulary, firstAdmin, dryRun, alongside } = options;
  const onDryRun = dryRun ? () => undefined : undefined;
  return runChange(
    options,
    { actor: { system: 'start-up' }, action: 'bootstrap', onDryRun },
    async (change) => {
      await alongside?.(change);
      await checkStoredLevels(change.manager, vocabulary.levels);
      await ensureSchemaRoles(change);
      // Not "no users", nor "no admins": an import may have come first.
      const roles = [...adminRoles(change.policy)];
      if (await canAnySignIn(change.manager, roles)) return null;

      const password = firstAdmin?.password ?? generatePassword();
      checkPasswordStrength(password);
      const hash = dryRun ? null : await hashPassword(password);
      const email = await makeAdmin(change, roles, firstAdmin?.email ?? 'admin@localhost', hash);
      return { email, password: firstAdmin?.password == null ? password : null };
    },
  );
}

/** Whether an active holder of one of the roles has a password or an outside issuer. */
function canAnySignIn(manager: EntityManager, roles: readonly string[]): Promise<boolean> {
  return manager
    .createQueryBuilder(UserRoleEntity, 'held')
    .innerJoin(UserEntity.options.name, 'holder', 'holder.id = held.userId')
    .leftJoin(OutsideIdentityEntity.options.name, 'outside', 'outside.userId = held.userId')
    .where("held.role IN (:...roles) AND holder.status = 'ACTIVE'", { roles })
    .andWhere('(holder.passwordHash IS NOT NULL OR outside.userId IS NOT NULL)')
    .getExists();
}

/** Resolves to the admin's email. No existing user is given a role here, and no suspension is lifted. */
async function makeAdmin(
  change: Change,
  roles: readonly string[],
  wanted: string,
  passwordHash: string | null,
): Promise<string> {
  const { manager, vocabulary, record } = change;
  const role = In(roles);
  const owner = await manager.findOneBy(UserEntity, { emailKey: foldCase(wanted) });
  if (owner?.status === 'ACTIVE' && (await manager.existsBy(UserRoleEntity, { userId: owner.id, role }))) {
    await manager.update(UserEntity, { id: owner.id }, { passwordHash, updatedAt: new Date() });
    record('USER', owner.id, {}, { credentials: 'replaced' });
    return owner.email;
  }
  let email = wanted;
  // A database that has admins may be in use, so a taken address must not stop it from starting.
  if (await manager.existsBy(UserRoleEntity, { role })) {
    for (let n = 2; await manager.existsBy(UserEntity, { emailKey: foldCase(email) }); n++)
      email = wanted.replace('@', `+${n}@`);
  }
  const input = { email, roles: ['ADMIN'], level: vocabulary.levels.at(-1) };
  return (await createUser(change, input, passwordHash)).email;
}
