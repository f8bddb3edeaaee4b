import type { GraphQLInterfaceType, GraphQLObjectType } from 'graphql';
import type { Decisions } from '../decisions.js';
import type { FieldPart, InputPart, Part, SchemaGraph, TypePart } from './schema-graph.js';

/**
 * Returns the test of whether a type, field, argument or input field can stand in a valid schema under these
 * decisions. Whether anything leads to it is not asked here.
 *
 * Parts are struck out until nothing changes: what is denied, then what would be empty, dangling or a broken
 * interface without it.
 */
export function usableParts(
  { indexes, types, roots }: SchemaGraph,
  decisions: Decisions,
): (part: Part) => boolean {
  const struck = new Uint8Array(indexes.size);
  let strikes = 0;
  const usable = (part: Part): boolean => struck[part.index] === 0;
  const strikeUnless = (part: Part, holds: boolean): boolean => {
    if (!holds && usable(part)) {
      struck[part.index] = 1;
      strikes++;
    }
    return usable(part);
  };

  for (const type of types) {
    // Built-in root fields stand even where the application's directive on the root type fails.
    strikeUnless(type, roots.includes(type) || decisions.meets(type.requirements));
    for (const input of type.inputs) strikeUnless(input, decisions.meets(input.requirements));
    for (const field of type.fields) {
      strikeUnless(field, !field.compiled || decisions.permits(field.compiled));
      for (const arg of field.args) strikeUnless(arg, decisions.meets(arg.requirements));
    }
  }

  function keepsInput(input: InputPart): boolean {
    return strikeUnless(input, usable(input.type));
  }

  function keepsField(field: FieldPart): boolean {
    if (!usable(field)) return false;
    let isBlocked = false;
    for (const arg of field.args) if (!keepsInput(arg) && arg.isRequired) isBlocked = true;
    return strikeUnless(field, !isBlocked && usable(field.type));
  }

  /** An interface promises only what every remaining implementer still offers. */
  function matchImplementers(type: TypePart, field: FieldPart): void {
    for (const implementer of type.implementers) {
      const theirs = implementer.fieldsByName?.get(field.name);
      if (!theirs || !usable(implementer)) continue;
      strikeUnless(field, usable(theirs) && staysSubtype(theirs.type, field.type));
      for (const arg of theirs.args) {
        const own = field.args.find(({ name }) => name === arg.name);
        if (!own) continue;
        const offered = usable(arg);
        const promised = strikeUnless(own, offered);
        // An implementer may add arguments to the interface's, but no required one.
        strikeUnless(field, promised || !offered || !arg.isRequired);
      }
    }
  }

  /** An interface with no field left is shown as a union, and only objects are subtypes of a union. */
  function staysSubtype(narrow: TypePart, wide: TypePart): boolean {
    if (narrow === wide || narrow.kind !== 'interface' || wide.kind !== 'interface') return true;
    return narrow.fields.some(usable) && wide.fields.some(usable);
  }

  function keepsType({ kind, inputs, fields, members }: TypePart): boolean {
    if (kind === 'leaf') return true;
    if (kind === 'union') return members.some(usable);
    if (kind === 'input') {
      const lost = inputs.filter((input) => !keepsInput(input));
      return lost.length < inputs.length && !lost.some(({ isRequired }) => isRequired);
    }
    let hasField = false;
    for (const field of fields) if (keepsField(field)) hasField = true;
    return members.length === 0 ? hasField : members.some(usable);
  }

  const untilSettled = (strike: (type: TypePart) => void): void => {
    for (let known = -1; known !== strikes;) {
      known = strikes;
      for (const type of types) if (usable(type)) strike(type);
    }
  };
  // Types are settled first, so that an implementer that is going anyway costs its interfaces nothing.
  untilSettled((type) => strikeUnless(type, keepsType(type)));
  untilSettled((type) => {
    if (type.kind === 'interface') for (const field of type.fields) matchImplementers(type, field);
    strikeUnless(type, keepsType(type));
  });
  return usable;
}

export function hasUsableField(
  type: GraphQLObjectType | GraphQLInterfaceType,
  usable: (coordinate: string) => boolean,
): boolean {
  return Object.keys(type.getFields()).some((name) => usable(`${type.name}.${name}`));
}
