/** The parts that audit entries record, whatever their target. */
export interface Recorded {
  readonly email?: string;
  readonly name?: string | null;
  readonly status?: string;
  readonly level?: string | null;
  readonly clientId?: string | null;
  readonly description?: string | null;
  readonly roles?: readonly string[] | null;
  readonly permissions?: readonly string[] | null;
  readonly inherits?: readonly string[];
  readonly assignedRole?: string;
  readonly credentials?: string;
  readonly loginsBegun?: number;
  readonly loginsEnded?: number;
  readonly placeType?: string;
  readonly placeId?: string;
  readonly role?: string;
  readonly expiresAt?: string | null;
  readonly accessKey?: {
    readonly name: string;
    readonly roles: readonly string[];
    readonly readOnly: boolean;
  };
  readonly type?: string;
  readonly key?: string;
  readonly levels?: readonly string[];
  readonly query?: string;
}

interface Change {
  readonly action: string;
  readonly targetType: string;
  readonly targetId: string;
  readonly before: Recorded | null;
  readonly after: Recorded | null;
}

const listFormat = new Intl.ListFormat('en');
const list = (items: readonly string[]): string => listFormat.format(items);
const lacking = (all?: readonly string[] | null, others?: readonly string[] | null): string[] =>
  (all ?? []).filter((item) => !others?.includes(item));

/** Who made a change, as the start of a sentence. */
export function actorText(actor: string): string {
  // An address can begin with "system:" too.
  if (!actor.startsWith('system:') || actor.includes('@'))
    return actor.replace(/ \(key .+\)$/, ' (by API key)');
  return `The system (${actor.slice('system:'.length)})`;
}

/**
 * What was done, to follow the actor's name: "gave EDITOR to ann@example.com". It goes by what the entry records,
 * since one action can record several kinds of change.
 *
 * @param user How to name the target, if that is a user.
 */
export function sentenceOf(change: Change, user: string, timeOf: (iso: string) => string): string {
  const { action, targetType, targetId } = change;
  const deeds = deedsOf(change, user, timeOf);
  if (deeds.length > 0) return list(deeds);
  return `changed ${targetType === 'USER' ? user : `the ${targetType.toLowerCase()} ${targetId}`} (${action})`;
}

function deedsOf(change: Change, user: string, timeOf: (iso: string) => string): string[] {
  const { action, targetType, targetId, before, after } = change;
  const either = { ...before, ...after };
  if (action === 'queryAs') return [`ran a query as ${targetType === 'USER' ? user : imagined(change)}`];
  switch (targetType) {
    case 'USER':
      if (either.placeType !== undefined) return [membershipDeed(change, user, timeOf)];
      if (either.accessKey) return [keyDeed(change, either.accessKey.name, user)];
      if (!after) return [`deleted the user ${user}`];
      if (!before)
        return [`created the user ${user}${after.roles?.length ? ` as ${list(after.roles)}` : ''}`];
      return [...userDeeds(before, after, user), ...loginDeeds(change, user)];
    case 'ROLE':
      if (!before || !after) return [`${after ? 'created' : 'deleted'} the role ${targetId}`];
      return roleDeeds(before, after, `the role ${targetId}`);
    case 'RULE': {
      const verb = before ? (after ? 'changed' : 'deleted') : 'created';
      return [`${verb} the ${either.type?.toLowerCase() ?? 'access'} rule ${either.key ?? targetId}`];
    }
    case 'KEY':
      return [
        action === 'revokeKeys' ? 'revoked all signing keys, and made a new one' : 'rotated the signing key',
      ];
    case 'SCHEMA':
      return after?.levels ? [`put the levels in the order ${after.levels.join(', ')}`] : [];
    default:
      return [];
  }
}

function imagined({ targetId, after }: Change): string {
  if (targetId === 'guest') return 'a guest';
  return `an imagined user${after?.roles?.length ? ` with ${list(after.roles)}` : ''}`;
}

function membershipDeed({ before, after }: Change, user: string, timeOf: (iso: string) => string): string {
  const { role = '', placeType = '', placeId = '' } = { ...before, ...after };
  const held = `${role} in ${placeType} ${placeId}`;
  if (!after) return `took ${held} from ${user}`;
  const until = after.expiresAt ? ` until ${timeOf(after.expiresAt)}` : '';
  return before ? `let ${user} keep ${held}${until || ' for good'}` : `gave ${held} to ${user}${until}`;
}

function keyDeed({ before, after }: Change, name: string, user: string): string {
  const [was, is] = [before?.accessKey, after?.accessKey];
  if (!is) return `revoked the API key “${name}” of ${user}`;
  if (!was) return `made the ${is.readOnly ? 'read-only ' : ''}API key “${name}” for ${user}`;
  const lost = lacking(was.roles, is.roles);
  return `${lost.length > 0 ? `took ${list(lost)} from` : 'changed'} the API key “${name}” of ${user}`;
}

function grantDeeds(given: readonly string[], taken: readonly string[], whom: string): string[] {
  return [
    ...(given.length > 0 ? [`gave ${list(given)} to ${whom}`] : []),
    ...(taken.length > 0 ? [`took ${list(taken)} from ${whom}`] : []),
  ];
}

function userDeeds(before: Recorded, after: Recorded, user: string): string[] {
  const holdings = ({ roles, permissions }: Recorded): string[] => [...(roles ?? []), ...(permissions ?? [])];
  const [had, has] = [holdings(before), holdings(after)];
  const deeds = grantDeeds(lacking(has, had), lacking(had, has), user);
  if (after.assignedRole) deeds.push(`let ${user} keep ${after.assignedRole}, whatever their issuer says`);
  if (before.status !== after.status)
    deeds.push(`${after.status === 'ACTIVE' ? 'restored' : 'suspended'} ${user}`);
  if (before.email !== after.email)
    deeds.push(`changed the address ${before.email ?? ''} to ${after.email ?? ''}`);
  for (const [part, word] of [
    ['name', 'name'],
    ['level', 'level'],
    ['clientId', 'client'],
  ] as const) {
    const value = after[part];
    if (before[part] !== value)
      deeds.push(value ? `set the ${word} of ${user} to ${value}` : `removed the ${word} of ${user}`);
  }
  return deeds;
}

const PASSWORD_VERBS: Readonly<Record<string, string>> = {
  replaced: 'reset',
  removed: 'removed',
  imported: 'imported',
};
const ENDED_BECAUSE: Readonly<Record<string, string>> = {
  refreshTokenReused: ', because a refresh token was used twice',
  tooManyLogins: ', because there were too many',
};

function loginDeeds({ action, after }: Change, user: string): string[] {
  const { credentials, loginsBegun, loginsEnded } = after ?? {};
  if (credentials) {
    const verb = action === 'changePassword' ? 'changed' : (PASSWORD_VERBS[credentials] ?? 'changed');
    return [`${verb} the password of ${user}`];
  }
  if (loginsBegun) return [`issued a token for ${user}`];
  if (!loginsEnded) return [];
  const logins = loginsEnded === 1 ? 'a login' : `${loginsEnded} logins`;
  return [
    action === 'logout'
      ? `signed out of ${logins}`
      : `ended ${logins} of ${user}${ENDED_BECAUSE[action] ?? ''}`,
  ];
}

function roleDeeds(before: Recorded, after: Recorded, role: string): string[] {
  const deeds = grantDeeds(
    lacking(after.permissions, before.permissions),
    lacking(before.permissions, after.permissions),
    role,
  );
  const [added, dropped] = [
    lacking(after.inherits, before.inherits),
    lacking(before.inherits, after.inherits),
  ];
  if (added.length > 0) deeds.push(`made ${role} inherit ${list(added)}`);
  if (dropped.length > 0) deeds.push(`stopped ${role} from inheriting ${list(dropped)}`);
  if (before.description !== after.description) deeds.push(`changed the description of ${role}`);
  return deeds;
}
