import {
  isTypeDefinitionNode,
  Kind,
  specifiedDirectives,
  specifiedScalarTypes,
  visit,
  type DefinitionNode,
  type DirectiveNode,
  type NamedTypeNode,
} from 'graphql';
import { definitionsOf } from './root-types.js';

const ANYWHERE =
  'SCHEMA | SCALAR | OBJECT | FIELD_DEFINITION | ARGUMENT_DEFINITION | INTERFACE | UNION | ENUM | ENUM_VALUE | INPUT_OBJECT | INPUT_FIELD_DEFINITION';

interface UndefinedNames {
  /** The first use of each type that could be a scalar. */
  readonly types: ReadonlyMap<string, NamedTypeNode>;
  /** Every use of each directive. */
  readonly directives: ReadonlyMap<string, readonly DirectiveNode[]>;
}

/** What SDL uses without defining it, as when a framework or the application's code supplies the definition. */
export function undefinedNames(definitions: readonly DefinitionNode[]): UndefinedNames {
  const types = new Map<string, NamedTypeNode>();
  const directives = new Map<string, DirectiveNode[]>();
  const notScalars = new Set<string>();
  visit(
    { kind: Kind.DOCUMENT, definitions },
    {
      NamedType(node, _key, parent, path) {
        const isComposite =
          ['interfaces', 'types'].includes(String(path.at(-2))) ||
          (parent !== undefined && 'kind' in parent && parent.kind === Kind.OPERATION_TYPE_DEFINITION);
        if (isComposite) notScalars.add(node.name.value);
        if (!types.has(node.name.value)) types.set(node.name.value, node);
      },
      Directive(node) {
        if (!directives.get(node.name.value)?.push(node)) directives.set(node.name.value, [node]);
      },
    },
  );
  for (const node of definitions) {
    if (node.kind === Kind.DIRECTIVE_DEFINITION) directives.delete(node.name.value);
    else if (isTypeDefinitionNode(node) || node.kind === Kind.OBJECT_TYPE_EXTENSION)
      types.delete(node.name.value);
  }
  for (const name of [...notScalars, ...specifiedScalarTypes.map((type) => type.name)]) types.delete(name);
  for (const { name } of specifiedDirectives) directives.delete(name);
  return { types, directives };
}

/** A definition that allows these uses. Arguments are read as they are written, so their types do not matter. */
export function directiveStub(
  name: string,
  uses: readonly DirectiveNode[],
  moreArguments: readonly string[] = [],
): readonly DefinitionNode[] {
  const written = uses.flatMap((use) => use.arguments ?? []).map((argument) => argument.name.value);
  const list = [...new Set([...written, ...moreArguments])].map((each) => `${each}: [String]`).join(' ');
  return definitionsOf(`directive @${name}${list && `(${list})`} repeatable on ${ANYWHERE}`);
}
