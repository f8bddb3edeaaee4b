import { createContext, useContext, useMemo, type ReactNode } from 'react';
import { useViewer } from '../../react/index.js';
import { Waiting } from '../parts/states.js';
import { useAsk } from './use-api.js';

interface BuiltIn {
  /** Whether the viewer may use a root field of the built-in API, such as `deleteUser`. */
  readonly may: (field: string) => boolean;
  /** The fields that the built-in API adds to the application's schema, as `Type.field`. */
  readonly coordinates: ReadonlySet<string>;
}

interface Introspected {
  readonly __schema: { readonly types: readonly { name: string; fields: { name: string }[] | null }[] };
}

const Context = createContext<BuiltIn>({ may: () => false, coordinates: new Set() });

/** The kit's snapshot describes `/graphql`, which need not include the built-in API, so this introspects it. */
export function BuiltInProvider({ children }: { children: ReactNode }): ReactNode {
  const answer = useAsk<Introspected>('{ __schema { types { name fields { name } } } }');
  const isMerged = useViewer().canUse('Viewer.permittedFields');
  const types = answer.data?.__schema.types;
  const builtIn = useMemo(() => {
    const all = new Set(
      types?.flatMap(({ name, fields }) => (fields ?? []).map((field) => `${name}.${field.name}`)),
    );
    return {
      may: (field: string) => all.has(`Query.${field}`) || all.has(`Mutation.${field}`),
      coordinates: isMerged ? all : new Set<string>(),
    };
  }, [types, isMerged]);
  if (!types) return <Waiting error={answer.error} retry={answer.refetch} />;
  return <Context value={builtIn}>{children}</Context>;
}

export function useBuiltIn(): BuiltIn {
  return useContext(Context);
}
