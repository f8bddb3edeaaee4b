import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { fileError } from '../files/file-error.js';
import { MAX_YAML_BYTES } from '../files/parse-yaml.js';
import { checkSize, decodeText } from '../files/read-text.js';
import {
  filesUnder,
  isSchemaFile,
  isSkipped,
  MAX_SCHEMA_BYTES,
  noSchemaIn,
  parseGraphql,
} from '../files/schema-files.js';
import { readSources, type Sources } from './load-setup.js';

/** One side of a diff: a folder, `REVISION:FOLDER`, or a revision of the folder that the other side names. */
export function readSide(side: string, other: string): Sources {
  if (existsSync(side)) {
    if (!statSync(side).isDirectory()) {
      const beside = readdirSync(dirname(side)).find(isPolicyFile);
      if (beside) throw fileError(side, `${beside} beside this file would be left out. Give their folder.`);
      return readSources({ schema: side });
    }
    const policy = policyAmong(
      side,
      filesUnder(side).map((path) => relative(side, path)),
    );
    return readSources({ schema: side, policy: policy && join(side, policy) });
  }
  const [revision = '', path = existsSync(other) ? other : (other.split(/:(.*)/)[1] ?? '.')] =
    side.split(/:(.*)/);
  return readRevision(side, revision, `./${relative('.', path)}`);
}

function readRevision(side: string, revision: string, folder: string): Sources {
  const tree = `${revision}:${folder}`;
  const entries = git(side, 'ls-tree', '-r', '-z', '--long', '--full-tree', '--end-of-options', tree)
    .toString()
    .split('\0')
    .flatMap((entry) => {
      const [, mode, id = '', size, path] = /^(\d+) blob (\w+) +(\d+)\t(.*)$/s.exec(entry) ?? [];
      return path === undefined || path.split('/').some(isSkipped)
        ? []
        : [{ mode, id, size: Number(size), path }];
    });

  function read(
    { mode, id, size, path }: (typeof entries)[number],
    maxBytes: number,
  ): { file: string; text: string } {
    const file = `${revision}:${join(folder, path)}`;
    if (mode === '120000')
      throw fileError(file, 'This is a symbolic link. Check the revision out, and give its folder.');
    checkSize(file, size, maxBytes);
    return { file, text: decodeText(file, git(side, 'cat-file', 'blob', id)) };
  }

  const schemas = entries
    .filter(({ path }) => isSchemaFile(path))
    .map((entry) => read(entry, MAX_SCHEMA_BYTES));
  if (schemas.length === 0) throw noSchemaIn(tree);
  const policyName = policyAmong(
    tree,
    entries.map(({ path }) => path),
  );
  const policy = entries.find(({ path }) => path === policyName);
  return {
    documents: schemas.flatMap(({ file, text }) => parseGraphql(file, text)),
    policy: policy && read(policy, MAX_YAML_BYTES),
  };
}

function isPolicyFile(path: string): boolean {
  return /^policy\.(ya?ml|json)$/i.test(basename(path));
}

/** At any depth, like the schema: a policy that was passed over would hide a gain. */
function policyAmong(folder: string, paths: readonly string[]): string | undefined {
  const found = paths.filter(isPolicyFile);
  if (found.length > 1)
    throw fileError(
      folder,
      `The folder has ${found.join(' and ')}. Keep one, or give a folder that has just one.`,
    );
  return found[0];
}

function git(side: string, ...args: string[]): Buffer {
  try {
    return execFileSync('git', args, { maxBuffer: 4 * MAX_SCHEMA_BYTES, stdio: ['ignore', 'pipe', 'pipe'] });
  } catch (error) {
    const { stderr, message } = error as { stderr?: Buffer; message: string };
    throw fileError(
      side,
      `This is neither a folder nor a git revision that has it (${stderr?.toString().trim() ?? message}).`,
    );
  }
}
