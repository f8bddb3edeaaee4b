// The policy model in its plainest form: no index, no bits, no cache, and no code from src/.

export function naiveRoles(policy, user) {
  const withAncestors = (name) => [
    name,
    ...(policy.roles.find((role) => role.name === name)?.inherits ?? []).flatMap(withAncestors),
  ];
  return [...new Set((user?.roles ?? []).flatMap(withAncestors))].sort();
}

export function naiveGrants(policy, user) {
  const held = naiveRoles(policy, user);
  const throughRoles = policy.roles
    .filter((role) => held.includes(role.name))
    .flatMap((role) => role.permissions ?? []);
  return [
    ...new Set([...throughRoles, ...(user?.permissions ?? []), ...(held.includes('ADMIN') ? ['*'] : [])]),
  ].sort();
}

export function naiveHasPermission(policy, user, permission) {
  return naiveGrants(policy, user).some(
    (grant) => grant === permission || (grant.endsWith('*') && permission.startsWith(grant.slice(0, -1))),
  );
}

export function naiveUnmet(policy, user, requirement) {
  const unmet = {};
  const audience = requirement.audience ?? 'MEMBERS';
  if (!{ ANYONE: true, MEMBERS: user !== null, GUESTS: user === null, NOBODY: false }[audience]) {
    unmet.audience = audience;
  }
  const roles = requirement.roles ?? [];
  if (roles.length > 0 && !naiveRoles(policy, user).some((role) => roles.includes(role))) unmet.roles = roles;
  const missing = (requirement.permissions ?? []).filter((name) => !naiveHasPermission(policy, user, name));
  if (missing.length > 0) unmet.permissions = missing;
  if (requirement.minLevel) {
    const levels = policy.levels ?? ['INTRO', 'BASIC', 'PREMIUM'];
    const enough = levels.slice(levels.indexOf(requirement.minLevel));
    if (!enough.includes(user?.level)) unmet.minLevel = requirement.minLevel;
  }
  return Object.keys(unmet).length > 0 ? unmet : null;
}

export function naiveRulesInForce(policy, user, type) {
  const rules = policy.rules.filter((rule) => rule.type === type);
  return [...new Set(rules.map((rule) => rule.key))].sort().flatMap((key) => {
    const forKey = rules.filter((rule) => rule.key === key);
    const broadestFirst = [
      ...forKey.filter((rule) => !rule.clientId && !rule.userId),
      ...forKey.filter((rule) => rule.clientId && rule.clientId === user?.clientId),
      ...forKey.filter((rule) => rule.userId && user && rule.userId === String(user.id)),
    ];
    return broadestFirst.find((rule) => rule.configurable === false) ?? broadestFirst.at(-1) ?? [];
  });
}

export function naiveAllows(policy, user, type, key) {
  const rules = naiveRulesInForce(policy, user, type);
  const holds = (rule) => rule !== undefined && naiveUnmet(policy, user, rule) === null;
  if (type === 'FIELD')
    return rules.filter((rule) => [key, `${key.split('.')[0]}.*`].includes(rule.key)).every(holds);

  const separator = type === 'PAGE' ? '/' : '.';
  const decidingRule = (parts) => {
    const candidates = parts.some((part) => part.includes(separator)) ? [] : [parts];
    const longest =
      type === 'PAGE' || parts.at(-1) === '' ? parts.length - (type === 'PAGE' ? 0 : 2) : parts.length - 1;
    for (let length = longest; length >= 0; length--) {
      const prefix = parts.slice(0, length);
      if (!prefix.some((part) => part.includes(separator))) candidates.push([...prefix, '*']);
    }
    return candidates
      .map((candidate) => (type === 'PAGE' ? '/' : '') + candidate.join(separator))
      .map((candidate) => rules.find((rule) => rule.key === candidate))
      .find(Boolean);
  };
  if (type === 'ACTION') return holds(decidingRule(key.split('.')));
  const readings = naiveReadings(key);
  return readings.length > 0 && readings.map(decidingRule).every(holds);
}

/** Each reading of a path as a list of segments; none when the path is invalid. */
function naiveReadings(address) {
  const path = address.split('?')[0].split('#')[0];
  const decode = (text) => text.replace(/%C3%A9|%[0-7][0-9a-f]/gi, (escape) => decodeURIComponent(escape));
  try {
    decodeURIComponent(path);
  } catch {
    return [];
  }
  const texts = [path];
  while (decode(texts.at(-1)) !== texts.at(-1)) texts.push(decode(texts.at(-1)));
  if (!path.startsWith('/') || texts.length > 5 || /\p{Cc}/u.test(texts.join(''))) return [];

  const climb = (parts) =>
    parts.reduce(
      (kept, part) => (part === '..' ? kept.slice(0, -1) : part === '.' ? kept : [...kept, part]),
      [],
    );
  return texts
    .flatMap((text) => [text, text.replaceAll('\\', '/')])
    .flatMap((text) => [text, text.replace(/\/+/g, '/')])
    .map((text) => climb(text.split('/').slice(1).map(decode)).filter((part) => part !== ''));
}
