import {
  keepPreviousData,
  useMutation,
  useQuery,
  useQueryClient,
  type UseMutationResult,
  type UseQueryResult,
} from '@tanstack/react-query';
import { request } from './request.js';

export interface Operation {
  readonly query: string;
  readonly variables: object;
}

interface AskOptions {
  readonly enabled?: boolean;
  /** Shows the last answer until the one for new variables has come. */
  readonly keep?: boolean;
  /** Never begins with an answer from an earlier visit. */
  readonly fresh?: boolean;
}

export function useAsk<Data>(
  query: string,
  variables: object = {},
  { enabled, keep, fresh }: AskOptions = {},
): UseQueryResult<Data> {
  return useQuery({
    queryKey: [query, variables],
    queryFn: () => request<Data>(query, variables),
    enabled,
    ...(keep && { placeholderData: keepPreviousData }),
    ...(fresh && { gcTime: 0 }),
  });
}

/** Runs a mutation, then reads again all that is on show: a refusal may come from someone else's change. */
export function useChange<Data>(onDone: (data: Data) => void): UseMutationResult<Data, Error, Operation> {
  const cache = useQueryClient();
  return useMutation({
    // The variables may hold a password.
    gcTime: 0,
    mutationFn: ({ query, variables }: Operation) => request<Data>(query, variables),
    onSuccess(data) {
      onDone(data);
      void cache.invalidateQueries();
    },
    onError: () => cache.invalidateQueries(),
  });
}
