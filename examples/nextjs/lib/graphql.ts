import { access } from './access';

/** Runs an operation as the caller. The API enforces its own directives, whatever this site has checked. */
export async function graphql<Data>(query: string, variables?: object): Promise<Data> {
  const response = await access.fetch('/graphql', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = (await response.json()) as { data: Data; errors?: { message: string }[] };
  if (errors) throw new Error(errors[0].message);
  return data;
}
