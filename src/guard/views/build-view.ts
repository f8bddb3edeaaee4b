import {
  GraphQLBoolean,
  GraphQLObjectType,
  GraphQLUnionType,
  isInterfaceType,
  type GraphQLInterfaceType,
  type GraphQLNamedType,
  type GraphQLSchema,
} from 'graphql';
import { copySchema, type CopyField, type FieldConfig, type SchemaDraft } from '../copy-schema.js';
import type { CompiledSchema } from '../compile/compiled-schema.js';
import { withHiddenDefaults } from './hidden-defaults.js';
import { requiresSentence } from './requires-sentence.js';
import { graphOf } from './schema-graph.js';
import { hasUsableField } from './usable-parts.js';
import type { Visibility } from './visibility.js';

/** Syntax nodes and extensions describe the whole schema, hidden parts included. */
const NO_SOURCE = { astNode: undefined, extensionASTNodes: [], extensions: {} };

/** Copies the visible parts of a protected schema, with requirements written into descriptions. */
export function buildView(
  schema: GraphQLSchema,
  compiled: CompiledSchema,
  { shows, showsAt }: Visibility,
): SchemaDraft {
  const { typesByName } = graphOf(compiled);

  function editType(type: GraphQLNamedType): GraphQLNamedType {
    if (!isInterfaceType(type) || hasUsableField(type, shows)) return type;
    // An interface needs a field. As a union, its implementers can still be selected with fragments.
    const { name, description, resolveType } = type;
    return new GraphQLUnionType({ name, description, resolveType, types: schema.getPossibleTypes(type) });
  }

  function shownFields(
    type: GraphQLObjectType | GraphQLInterfaceType,
    copy: CopyField,
  ): Record<string, FieldConfig> {
    const parts = typesByName.get(type.name)?.fieldsByName;
    const fields = type.getFields();
    const configs = Object.create(null) as Record<string, FieldConfig>;
    for (const name of Object.keys(fields)) {
      const [field, part] = [fields[name], parts?.get(name)];
      if (!field || !part || !showsAt(part.index)) continue;
      const config = (configs[name] = copy(field, part.coordinate));
      config.astNode = undefined;
      config.description = describe(config.description, part.requires);
      if (part.args.length === 0 || !part.compiled) continue;
      config.resolve &&= withHiddenDefaults(part.compiled, config.resolve);
      config.subscribe &&= withHiddenDefaults(part.compiled, config.subscribe);
    }
    return configs;
  }

  return copySchema(schema, {
    keeps: shows,
    type: editType,
    notes: ({ name, description }) => ({
      description: describe(description, typesByName.get(name)?.requires),
      ...NO_SOURCE,
    }),
    fields: shownFields,
    input(config, coordinate) {
      const requires = requiresSentence(compiled.inputs.get(coordinate)?.requirements);
      config.astNode = undefined;
      config.description = describe(config.description, requires);
    },
    schema: (config) => ({ ...config, ...NO_SOURCE, query: config.query ?? emptyQuery(schema) }),
  });
}

/** A schema needs a query type, and that needs a field. */
function emptyQuery(schema: GraphQLSchema): GraphQLObjectType {
  return new GraphQLObjectType({
    name: schema.getQueryType()?.name ?? 'Query',
    fields: { _noAccess: { type: GraphQLBoolean, description: 'A placeholder: no query is open to you.' } },
  });
}

function describe(
  description: string | null | undefined,
  requires: string | undefined,
): string | null | undefined {
  if (requires === undefined) return description;
  return description ? `${description}\n\n${requires}` : requires;
}
