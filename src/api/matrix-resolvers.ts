import { createHash } from 'node:crypto';
import { setImmediate as breathe } from 'node:timers/promises';
import { matrixColumn, matrixRows, type MatrixRow } from '../analysis/access-matrix.js';
import type { Setup } from '../analysis/setup.js';
import type { Viewer } from '../policy/types.js';
import { Refusal } from '../store/refusal.js';
import type { AccessServices, ResolverMap } from './types.js';
import { imaginedViewer } from './viewer-for.js';

interface Matrix {
  readonly setup: Setup;
  readonly rows: readonly MatrixRow[];
  readonly viewers: readonly Viewer[];
}

/** The access matrix. Columns are asked for by name, so that a page can load just those in sight. */
export function matrixResolvers({ rights, describedSchema, maxPageSize }: AccessServices): ResolverMap {
  const column = ({ setup, rows }: Matrix, viewer: Viewer): string =>
    matrixColumn(setup, viewer, rows)
      .map((cell) => cell[0])
      .join('');

  return {
    Query: {
      accessMatrix(_, { roles, level }: { roles: readonly string[] | null; level?: string | null }): Matrix {
        if (roles && roles.length > maxPageSize)
          throw new Refusal('BAD_USER_INPUT', `Ask for at most ${maxPageSize} roles at a time.`);
        const { policy } = rights;
        const setup = { schema: describedSchema(), policy };
        const viewers = (roles ?? []).map((role) =>
          imaginedViewer(policy, { roles: [role], level: level ?? policy.levels[0] }),
        );
        return { setup, rows: matrixRows(setup), viewers };
      },
    },
    AccessMatrix: {
      rowsVersion: ({ rows }: Matrix) =>
        createHash('sha256').update(JSON.stringify(rows)).digest('base64url'),
      guest: (matrix: Matrix) => column(matrix, matrix.setup.policy.viewer(null)),
      async columns(matrix: Matrix) {
        const columns: string[] = [];
        for (const viewer of matrix.viewers) {
          await breathe();
          columns.push(column(matrix, viewer));
        }
        return columns;
      },
    },
  };
}
