import { isInputObjectType } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { CompiledSchema, DeclaredCondition } from '../guard/compile/compiled-schema.js';
import type { Decisions } from '../guard/decisions.js';
import { guardOf } from '../guard/guard.js';
import { runsHidden } from '../guard/views/runs-hidden.js';
import type { Visibility } from '../guard/views/visibility.js';
import { join, reads } from '../policy/conditions/combine.js';
import { printCondition } from '../policy/conditions/print.js';
import { settle } from '../policy/conditions/settle.js';
import type { Condition, PathOperand } from '../policy/conditions/types.js';
import type { Viewer } from '../policy/types.js';
import type { Right } from './right.js';
import { typeOf, visibleTo, type Setup } from './setup.js';
import type { Witness } from './witness/find-witness.js';
import type { Types } from './witness/flatten.js';
import { findMemberWitness, withPlaces } from './witness/member-witness.js';

/** One viewer under one setup. */
interface Standing {
  readonly visible: Visibility;
  /** The fields with conditions that are hidden and can still be run. */
  readonly hidden: readonly string[];
  /** What the viewer leaves of each condition, by its id. */
  readonly settled: readonly Condition[];
}

/** By coordinate: all the conditions that a type, a field, an argument or an input field is judged by. */
export function conditionsByCoordinate({
  types,
  fields,
  inputs,
}: CompiledSchema): Map<string, DeclaredCondition[]> {
  const all = new Map<string, DeclaredCondition[]>();
  for (const [key, field] of fields)
    all.set(key, [...new Set([...field.conditions, ...(types.get(field.parentName)?.conditions ?? [])])]);
  for (const [key, { conditions }] of [...inputs, ...types]) all.set(key, [...conditions]);
  return new Map([...all].filter(([, conditions]) => conditions.length > 0));
}

const writtenTrees = new WeakMap<CompiledSchema, Map<number, Condition>>();

/** What a viewer leaves of each condition, by its id. */
export function settledFor(compiled: CompiledSchema, viewer: Viewer): Condition[] {
  const trees =
    writtenTrees.get(compiled) ??
    new Map([...conditionsByCoordinate(compiled).values()].flat().map(({ id, written }) => [id, written]));
  writtenTrees.set(compiled, trees);
  return compiled.conditions.map((_, id) =>
    withPlaces(settle(trees.get(id) ?? true, { viewer, levels: compiled.levels }), viewer),
  );
}

/** Returns the function that finds a viewer's standing under a setup. */
export function standingFinder(setup: Setup): (viewer: Viewer) => Standing {
  const { compiled, decisionsOf } = guardOf(setup.schema);
  const guarded = conditionsByCoordinate(compiled);
  const hiddenBy = new WeakMap<Decisions, string[]>();
  return (viewer) => {
    const decisions = decisionsOf(viewer);
    const hidden =
      hiddenBy.get(decisions) ?? [...guarded.keys()].filter((key) => runsHidden(compiled, decisions, key));
    hiddenBy.set(decisions, hidden);
    return { visible: visibleTo(setup, viewer), hidden, settled: settledFor(compiled, viewer) };
  };
}

/** What conditions add to a comparison in one direction. */
interface Widenings {
  /** What shows on both sides, and passes for more data under the second. */
  readonly widened: (was: Standing, is: Standing) => Right[];
  /** A right that is new, with an example if a `when` limits it. */
  readonly illustrated: (right: Right, is: Standing) => Right;
}

/** Compares the conditions of two schemas. Each pair of settled trees is searched once, whoever the viewer is. */
export function wideningsOf(from: CompiledSchema, to: CompiledSchema): Widenings {
  const [old, now] = [conditionsByCoordinate(from), conditionsByCoordinate(to)];
  const searched = new LRUCache<string, [Witness | null]>({ max: 10_000 });

  function widening(key: string, was: Standing | null, is: Standing): Omit<Right, 'key'> | null {
    const [had, has] = [old.get(key) ?? [], now.get(key) ?? []];
    const [field = '', argument] = key.split(/\(|:\)/);
    // An argument is of use only where its field is.
    const around = argument === undefined ? [] : (now.get(field) ?? []);
    const hasManyRows =
      new Set([...had, ...has, ...around].filter((each) => each.readsRow).map(rowName)).size > 1;
    const treeOf = (conditions: DeclaredCondition[], { settled }: Standing): Condition =>
      join(
        'and',
        conditions.map((each) =>
          aligned(settled[each.id] ?? false, hasManyRows ? rowName(each) : null, argument),
        ),
      );
    const [before, after] = [was ? treeOf(had, was) : false, treeOf([...has, ...around], is)];
    if (before === true) return null;

    const isLocal = [before, after].some((tree) => reads(tree, 'args') || reads(tree, 'value'));
    const pair = JSON.stringify([before, after, isLocal && key]);
    const [witness] = searched.get(pair) ?? [
      findMemberWitness(after, before, { ...typesAt(to, key), isSignedIn: true }),
    ];
    searched.set(pair, [witness]);
    const isOwnership = [...had, ...has].every(({ unmet }) => unmet.owner);
    return (
      witness && {
        kind: reads(before, 'row') || reads(after, 'row') ? 'ROWS' : 'CONDITION',
        ...(!isOwnership && { condition: printCondition(after) }),
        ...witness,
      }
    );
  }

  return {
    widened(was, is) {
      const rights: Right[] = [];
      const holders = new Set<string>();
      for (const key of old.keys()) {
        // A type comes after its fields, and is named only if none of them is.
        if (
          holders.has(key) ||
          ![was, is].every(({ visible, hidden }) => visible.shows(key) || hidden.includes(key))
        )
          continue;
        const found = widening(key, was, is);
        if (!found) continue;
        const { kind, ...details } = found;
        rights.push({ kind, key, ...details });
        holders.add(typeOf(key));
      }
      return rights;
    },
    illustrated(right, is) {
      const isLimited = now.get(right.key)?.some(({ id, unmet }) => !unmet.owner && is.settled[id] !== true);
      const { condition, example } = (isLimited && widening(right.key, null, is)) || {};
      return example ? { ...right, condition, example } : right;
    },
  };
}

/** The types of `args` and `value` at a coordinate. */
export function typesAt({ schema, fields }: CompiledSchema, coordinate: string): Types {
  const [field = '', argument] = coordinate.split(/\(|:\)/);
  const args = fields.get(field)?.definition.args;
  const [holder = '', name = ''] = field.split('.');
  const type = schema.getType(holder);
  const input = isInputObjectType(type) ? type.getFields()[name] : args?.find((arg) => arg.name === argument);
  return { schema, args, value: input?.type };
}

function rowName({ load }: DeclaredCondition): string {
  return load ? `${load.type}(${load.arg.join('.')})` : 'parent';
}

/** Gives different rows different paths, and an argument one path whether it is read as `value` or from `args`. */
function aligned(tree: Condition, row: string | null, argument: string | undefined): Condition {
  if (row === null && argument === undefined) return tree;
  return JSON.parse(JSON.stringify(tree), (_, part: Partial<PathOperand> | null) => {
    if (part?.from === 'row' && row !== null)
      return { ...part, path: [row, ...(part.path ?? [])], types: [null, ...(part.types ?? [])] };
    const isOwn = part?.from === 'args' && argument !== undefined && part.path?.[0] === argument;
    return isOwn ? { ...part, from: 'value', path: part.path.slice(1) } : part;
  }) as Condition;
}
