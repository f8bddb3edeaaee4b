// Who may use what, judged on the model in the plainest way, with no code from src/.
import { isDeepStrictEqual } from 'node:util';
import { naiveAllows, naiveHasPermission, naiveRoles, naiveUnmet } from '../../policy/naive-evaluator.js';
import { declarations, fieldOf, isList, itemOf, lineage, named } from './schema-model.js';
import { loadableRows } from './stored-data.js';

const requirementOf = ({ kind, requires, permissions, min }) => ({
  audience: { public: 'ANYONE', guest: 'GUESTS' }[kind] ?? 'MEMBERS',
  roles: requires,
  permissions,
  minLevel: min,
});

/** One user's access. A `...Denial` function names the reason, or gives a falsy value when there is none. */
export function oracleAccess({ model, policy }, user) {
  const guardsOf = (holders) => holders.flatMap(({ guards }) => guards);
  const pass = (holders) =>
    guardsOf(holders).every((guard) => !naiveUnmet(policy, user, requirementOf(guard)));
  const mayUseType = (name) => !model.types[name] || pass(lineage(model, model.types[name]));
  const mayUseArgument = (type, field, name) =>
    pass(
      declarations(model, type, field.name).flatMap(({ args }) => args.filter((arg) => arg.name === name)),
    );

  function fieldDenial(type, field) {
    const ruledOut = (holder) =>
      fieldOf(holder, field.name) && !naiveAllows(policy, user, 'FIELD', `${holder.name}.${field.name}`);
    if (!mayUseType(type.name)) return 'type';
    if (!pass([field])) return 'field';
    if (!pass(declarations(model, type, field.name))) return 'interface field';
    if (!mayUseType(named(field.type))) return 'returned type';
    if (ruledOut(type)) return 'rule';
    return lineage(model, type).some(ruledOut) && 'interface rule';
  }

  function coerce(type, value, variables) {
    if (value?.$) return coerce(type, variables[value.$], variables);
    if (value === null || value === undefined) return value;
    if (isList(type)) return value.map((item) => coerce(itemOf(type), item, variables));
    return model.types[named(type)] ? coerceAll(model.types[named(type)].fields, value, variables) : value;
  }
  function coerceAll(inputs, given, variables) {
    const entries = inputs.map(({ name, type, default: preset }) => {
      const value = coerce(type, given[name], variables);
      return [name, value === undefined ? coerce(type, preset, {}) : value];
    });
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  const isGiven = (input, value) =>
    value !== undefined && !isDeepStrictEqual(value, coerce(input.type, input.default, {}));
  const holdsDenied = (input, value) =>
    [value]
      .flat(Infinity)
      .some(
        (item) =>
          item !== null &&
          model.types[named(input.type)]?.fields.some(
            (inner) =>
              isGiven(inner, item[inner.name]) && (!pass([inner]) || holdsDenied(inner, item[inner.name])),
          ),
      );
  function inputDenial(type, field, args) {
    const given = field.args.filter((arg) => isGiven(arg, args[arg.name]));
    if (given.some((arg) => !mayUseArgument(type, field, arg.name))) return 'argument';
    return given.some((arg) => holdsDenied(arg, args[arg.name])) && 'input field';
  }

  const bindingOwners = (holders) =>
    guardsOf(holders).filter(
      ({ kind, unless = [], unlessPermission }) =>
        kind === 'owner' &&
        !naiveRoles(policy, user).some((role) => unless.includes(role)) &&
        !(unlessPermission && naiveHasPermission(policy, user, unlessPermission)),
    );
  const owns = (row, { field }) => user !== null && [user.id, Number(user.id)].includes(row?.[field]);
  function ownerDenial(type, field, parent, args) {
    for (const guard of bindingOwners(declarations(model, type, field.name))) {
      if (!guard.type && !owns(parent, guard)) return 'owner of the parent';
      if (!guard.type) continue;
      const ids = [guard.arg.split('.').reduce((value, step) => value?.[step], args)].flat();
      const rows = ids.map((id) => loadableRows.find((row) => row.id === id));
      if (rows.length === 0 || !rows.every((row) => owns(row, guard))) return 'owner of a loaded row';
    }
    return false;
  }

  return {
    pass,
    mayUseType,
    mayUseArgument,
    fieldDenial,
    coerceAll,
    inputDenial,
    bindingOwners,
    owns,
    ownerDenial,
  };
}
