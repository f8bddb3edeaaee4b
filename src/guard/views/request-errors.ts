import {
  FieldsOnCorrectTypeRule,
  getOperationAST,
  getVariableValues,
  GraphQLError,
  Kind,
  KnownArgumentNamesRule,
  KnownTypeNamesRule,
  validate,
  ValuesOfCorrectTypeRule,
  type DocumentNode,
  type GraphQLSchema,
} from 'graphql';
import type { Viewer } from '../../policy/types.js';
import { guardOf } from '../guard.js';
import { namesHidden } from './names-hidden.js';
import { schemaFor } from './schema-for.js';
import { visibilityOf } from './visibility.js';

const SUGGESTION = ' Did you mean ';
const MAX_VARIABLE_ERRORS = 50;

/** A parsed request to a protected schema, whatever carried it. */
export interface ViewerRequest {
  readonly schema: GraphQLSchema;
  readonly viewer: Viewer;
  readonly document: DocumentNode;
  readonly operationName?: string | null | undefined;
  readonly variables?: Readonly<Record<string, unknown>> | null | undefined;
}

/** For a document that is valid for the whole schema: whether `conceal` mode must judge it by the viewer's. */
export function namesConcealed({ schema, viewer, document, variables }: ViewerRequest): boolean {
  const { compiled, decisionsOf } = guardOf(schema);
  return namesHidden(schema, visibilityOf(compiled, decisionsOf(viewer)), document, variables ?? {});
}

/** Whether a document breaks one of the rules whose errors suggest names. It is quicker than all of validation. */
export function isMisspelt(schema: GraphQLSchema, document: DocumentNode): boolean {
  const rules = [
    FieldsOnCorrectTypeRule,
    KnownArgumentNamesRule,
    KnownTypeNamesRule,
    ValuesOfCorrectTypeRule,
  ];
  return validate(schema, document, rules, { maxErrors: 0 }).length > 0;
}

/**
 * For a request that failed before execution, in validation or in variable coercion: the errors that the
 * viewer may see. Suggestions come from the viewer's own schema, and in `conceal` mode so do the errors.
 */
export function visibleErrors(request: ViewerRequest, errors: readonly GraphQLError[]): GraphQLError[] {
  const conceals = guardOf(request.schema).mode === 'conceal';
  if (!conceals && errors.every(({ message }) => stem(message) === message)) return [...errors];

  const inView = errorsInView(request);
  if (conceals && inView.length > 0) return inView;
  return errors.map((error) => {
    const own = stem(error.message);
    if (own === error.message) return error;
    const message = inView.find((other) => stem(other.message) === own)?.message ?? own;
    return new GraphQLError(message, { nodes: error.nodes, extensions: error.extensions });
  });
}

/** The errors as they would be if the viewer's schema were the whole schema. */
export function errorsInView({
  schema,
  viewer,
  document,
  operationName,
  variables,
}: ViewerRequest): GraphQLError[] {
  const view = schemaFor(schema, viewer);
  // graphql-js does not validate that a root type exists.
  const rootless = document.definitions
    .filter((node) => node.kind === Kind.OPERATION_DEFINITION)
    .filter(({ operation }) => !view.getRootType(operation))
    .map(
      (node) =>
        new GraphQLError(`Schema is not configured to execute ${node.operation} operation.`, { nodes: node }),
    );
  const invalid = [...rootless, ...validate(view, document)];
  if (invalid.length > 0) return withCode(invalid, 'GRAPHQL_VALIDATION_FAILED');

  const definitions = getOperationAST(document, operationName)?.variableDefinitions ?? [];
  const { errors } = getVariableValues(view, definitions, variables ?? {}, {
    maxErrors: MAX_VARIABLE_ERRORS,
  });
  return withCode(errors ?? [], 'BAD_USER_INPUT');
}

function withCode(errors: readonly GraphQLError[], code: string): GraphQLError[] {
  return errors.map(
    ({ message, nodes, extensions, originalError }) =>
      new GraphQLError(message, { nodes, originalError, extensions: { code, ...extensions } }),
  );
}

/** A message without its suggestion, which always comes last. */
function stem(message: string): string {
  const start = message.lastIndexOf(SUGGESTION);
  return start >= 0 && message.endsWith('?') ? message.slice(0, start) : message;
}
