import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startCli } from '../../support/run-cli.js';
import { clientFor } from '../../support/start-server.js';

it('outlives the rejections that graphql-js abandons in a list, and no others', async () => {
  const cwd = mkdtempSync(join(tmpdir(), 'fieldwarden-'));
  writeFileSync(
    join(cwd, 'schema.graphql'),
    'type Query @public { rows: [Row!] broken: [Int!] bug: Int } type Row { a: Int! @auth }',
  );
  writeFileSync(
    join(cwd, 'resolvers.mjs'),
    `export default { Query: {
      rows: () => [Promise.resolve({}), {}],
      broken: async () => [null, new Promise((_, reject) => setTimeout(reject, 5, new Error('too late')))],
      bug: () => void setTimeout(() => Promise.reject(new Error('a bug of its own')), 50),
    } };`,
  );
  const cli = startCli(
    ['serve', '--schema', 'schema.graphql', '--resolvers', 'resolvers.mjs', '--port', '0'],
    { cwd },
  );
  try {
    const { graphql } = clientFor((await cli.printed(/http:\/\/[\d.:]+/))[0]);
    for (let round = 0; round < 2; round++)
      expect((await graphql('{ rows { a } }')).body.data).toEqual({ rows: null });
    for (const query of ['{ broken }', '{ __typename rows { __typename } broken }'])
      expect((await graphql(query)).body.data.broken).toBeNull();
    await graphql('{ bug }');
    expect(await cli.finished).toMatchObject({
      code: expect.any(Number),
      stderr: expect.stringContaining('a bug of its own'),
    });
  } finally {
    await cli.stop();
    rmSync(cwd, { recursive: true });
  }
});
