import type { CredentialFacts } from '../policy/policy-viewer.js';
import type { Policy, ViewerInput } from '../policy/types.js';
import type { KeyLimits } from './entities/access-key.js';

/**
 * Takes off a key's lists what its owner holds and the outside token that made it does not. The owner is left whole,
 * so that a role which restricts, such as BANNED, reaches the key even if the issuer gave it later.
 */
export function limitKey(
  policy: Policy,
  key: KeyLimits,
  owner: ViewerInput,
  withToken: ViewerInput,
): KeyLimits {
  if (owner.roles?.length === withToken.roles?.length) return key;
  const whole = policy.viewer(owner);
  const token = policy.viewer(withToken);
  const covered = (user: ViewerInput, grant: string): readonly string[] => {
    const facts: CredentialFacts = { key: { permissions: [grant] } };
    return policy.viewer(user, facts).permissions;
  };
  return {
    ...key,
    // What the owner lacks globally stays listed, since they may hold it in a place.
    roles: key.roles.filter((role) => token.hasRole(role) || !whole.hasRole(role)),
    permissions: key.permissions.flatMap((grant) =>
      covered(owner, grant).every((each) => token.hasPermission(each)) ? grant : covered(withToken, grant),
    ),
  };
}
