import { client } from './client.js';

interface Answer {
  readonly data?: Readonly<Record<string, unknown>> | null;
  readonly errors?: readonly { readonly message: string; readonly path?: readonly (string | number)[] }[];
}

/** Runs one operation on the built-in API. It rejects when a root field fails; a denied part of one is just null. */
export async function request<Data>(query: string, variables?: object, signal?: AbortSignal): Promise<Data> {
  const response = await client
    .fetch('/access/graphql', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query, variables }),
      signal,
    })
    .catch((cause: unknown) => {
      throw new Error('The server cannot be reached.', { cause });
    });
  // The login has ended, and the pages should follow.
  if (response.status === 401) void client.reload();
  const { data, errors = [] } = (await response.json().catch(() => ({}))) as Answer;
  const fatal = errors.find(({ path }) => !path || data?.[String(path[0])] == null);
  if (fatal || !data) throw new Error(fatal?.message ?? `The server answered ${response.status}.`);
  return data as Data;
}
