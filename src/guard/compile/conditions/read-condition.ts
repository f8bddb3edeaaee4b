import { join } from '../../../policy/conditions/combine.js';
import type { Condition, ConditionOf } from '../../../policy/conditions/types.js';
import { PLACE_TYPE } from '../../../policy/places.js';
import type { Requirement } from '../../../policy/types.js';
import {
  itemTypeOf,
  readIn,
  readRelation,
  readStringMethod,
  type ComparisonNames,
} from './read-comparison.js';
import { readOperand, type Typed } from './read-operand.js';
import { refuse, type Syntax } from './syntax.js';
import { isOpaque, nameOf } from './value-types.js';

export interface ConditionNames extends ComparisonNames {
  /** Each throws for a name that is not known. */
  readonly checkRole: (role: string, node: Syntax) => void;
  readonly onPlace: (type: string) => void;
  readonly checkPredicate: (name: string, node: Syntax) => void;
}

/** The functions that ask about the viewer. */
const QUESTIONS = ['isGuest', 'hasRole', 'can', 'hasLevel', 'allows', 'memberOf'];
/** CEL's own functions, which a predicate must not be mistaken for. */
const CEL_FUNCTIONS = 'size timestamp duration has matches int uint double string bytes bool type dyn'.split(
  ' ',
);
const ROOTS = ['row', 'args', 'value', 'viewer', 'now'];

/** Turns syntax into a tree. A negation is carried down to the tests, which is exact in three-valued logic too. */
export function readCondition(node: Syntax, names: ConditionNames, negated = false): Condition {
  switch (node.op) {
    case '!_':
      return readCondition(node.args, names, !negated);
    case '&&':
    case '||':
      return join(
        (node.op === '&&') === negated ? 'or' : 'and',
        node.args.map((part) => readCondition(part, names, negated)),
      );
    case '==':
    case '!=':
    case '<':
    case '<=':
    case '>':
    case '>=':
      return readRelation(node.op, node.args, negated, names);
    case 'in':
      return readIn(node.args, negated, names);
    case 'rcall':
      return readMethod(node, node.args, negated, names);
    case 'call':
      return readCall(node, node.args, negated, names);
    default: {
      const { operand, type } = readOperand(node, names);
      if (!isOpaque(type) && type.is !== 'boolean')
        refuse(node, `This is ${nameOf(type)}, and a condition is true or false. Compare it with something.`);
      return operand.kind === 'value' ? operand.value === !negated : { op: 'is', operand, value: !negated };
    }
  }
}

function readMethod(
  node: Syntax,
  [name, receiver, args]: readonly [string, Syntax, readonly Syntax[]],
  negated: boolean,
  names: ConditionNames,
): Condition {
  const [first, second] = args;
  if ((name === 'startsWith' || name === 'endsWith' || name === 'contains') && first && !second)
    return readStringMethod(name, [receiver, first], negated, names);
  if ((name !== 'exists' && name !== 'all') || first?.op !== 'id' || !second || args.length > 2) {
    const instead = QUESTIONS.includes(name)
      ? `Write ${name}(...) on its own.`
      : 'Use startsWith(text), endsWith(text), contains(text), exists(x, test), all(x, test), or a predicate.';
    return refuse(node, `.${name}(...) is not supported as a test. ${instead}`);
  }
  const item = first.args;
  if (ROOTS.includes(item) || names.items.has(item))
    refuse(first, `The name "${item}" is taken. Choose another.`);
  const list = readOperand(receiver, names);
  const op = (name === 'exists') === negated ? 'all' : 'exists';
  const testOf = (each: Typed): Condition =>
    readCondition(second, { ...names, items: new Map(names.items).set(item, each) }, negated);
  // Quoted text may name an enum's value or a level, so each is read where the variable stands.
  const literals = receiver.op === 'list' ? receiver.args.map((each) => readOperand(each, names)) : [];
  if (literals.some(({ type }) => type.is === 'string'))
    return join(op === 'all' ? 'and' : 'or', literals.map(testOf));
  return { op, list: list.operand, item, test: testOf({ ...list, type: itemTypeOf(list, receiver) }) };
}

function readCall(
  node: Syntax,
  [name, args]: readonly [string, readonly Syntax[]],
  negated: boolean,
  names: ConditionNames,
): Condition {
  const not = negated ? ({ negated } as const) : {};
  const [, where] = args;
  const takesPlace = name === 'hasRole' || name === 'can';
  const meets = (requirement: Requirement): Condition => ({
    op: 'meets',
    requirement,
    ...(where && { place: readPlace(where, names) }),
    ...not,
  });
  function quoted(example: string, check?: (text: string, at: Syntax) => void): string {
    const [first] = args;
    if (
      first?.op !== 'value' ||
      typeof first.args !== 'string' ||
      first.args === '' ||
      args.length > (takesPlace ? 2 : 1)
    )
      return refuse(node, `${name} takes one quoted name, as in ${name}('${example}').`);
    check?.(first.args, first);
    return first.args;
  }

  switch (name) {
    case 'isGuest':
      if (args.length > 0) refuse(node, 'isGuest takes nothing. Write isGuest().');
      return { op: 'meets', requirement: { audience: negated ? 'MEMBERS' : 'GUESTS' } };
    case 'memberOf':
      if (!args[0] || where)
        return refuse(node, 'memberOf takes one place, as in memberOf(Team(row.teamId)).');
      return { op: 'meets', requirement: {}, place: readPlace(args[0], names), ...not };
    case 'hasRole':
      return meets({ roles: [quoted('EDITOR', names.checkRole)] });
    case 'can':
      return meets({ permissions: [quoted('post:edit')] });
    case 'hasLevel':
      return meets({ minLevel: quoted('PREMIUM', names.checkLevel) });
    case 'allows':
      return { op: 'allows', key: quoted('signup.open'), ...not };
  }
  const meant = QUESTIONS.find((question) => question.toLowerCase() === name.toLowerCase());
  if (meant) refuse(node, `There is no ${name}. Write ${meant}.`);
  if (PLACE_TYPE.test(name))
    refuse(node, `${name}(...) is a place, not a test. Write memberOf(${name}(...)).`);
  if (CEL_FUNCTIONS.includes(name))
    refuse(
      node,
      `${name}(...) is not supported as a test. Compare values, as in row.name != null or size(row.tags) > 0.`,
    );
  names.checkPredicate(name, node);
  return { op: 'predicate', name, values: args.map((value) => readOperand(value, names).operand), ...not };
}

/** A place, such as `Team(row.teamId)`. */
export function readPlace(node: Syntax, names: ConditionNames): NonNullable<ConditionOf<'meets'>['place']> {
  const [type, [argument, extra]] = node.op === 'call' ? node.args : ['', []];
  if (!PLACE_TYPE.test(type) || !argument || extra)
    return refuse(node, 'Write a place as a type with a capital and an id, as in Team(row.teamId).');
  const id = readOperand(argument, names);
  if (!isOpaque(id.type) && !['id', 'string', 'number', 'enum'].includes(id.type.is)) {
    const advice = id.type.is === 'list' ? 'In "when", use exists or all for a list.' : 'Give its id.';
    refuse(argument, `A place takes one id, and this is ${nameOf(id.type)}. ${advice}`);
  }
  names.onPlace(type);
  return { type, id: id.operand };
}
