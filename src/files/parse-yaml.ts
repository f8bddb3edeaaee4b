import {
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  parseDocument,
  Parser,
  visit,
  type Document,
} from 'yaml';
import { fileError, type FileError } from './file-error.js';
import { lineAt, MEGABYTE } from './read-text.js';

export const MAX_YAML_BYTES = 8 * MEGABYTE;
const MAX_NESTING = 64;

export type Path = readonly PropertyKey[];

/** A YAML or JSON file's data, and the way back from a value to its line. */
export interface YamlFile {
  readonly data: unknown;
  /** The line of the value at `path`, or of the nearest thing around it. */
  lineOf(path: Path): number;
  error(path: Path, message: string): FileError;
}

/** JSON is read as the YAML that it is, which also finds its repeated keys. */
export function parseYaml(file: string, text: string): YamlFile {
  checkNesting(file, text);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    uniqueKeys: false,
    stringKeys: true,
  });
  const lineOfNode = (node: unknown): number =>
    lineCounter.linePos(isNode(node) ? (node.range?.[0] ?? 0) : 0).line;
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const message =
      fault.code === 'MULTIPLE_DOCS' ? 'A second document begins here. Join them' : fault.message;
    throw fileError(file, `${message}.`, lineCounter.linePos(fault.pos[0]).line);
  }

  visit(document, {
    Map(_, map) {
      const seen = new Set<string>();
      for (const { key, value } of map.items) {
        const name = String(key);
        if (seen.has(name))
          throw fileError(file, `The key "${name}" is repeated. Keep one.`, lineOfNode(key));
        seen.add(name);
        // A list that someone forgot to fill in would ask for nothing.
        const isBlank = value === null || (isScalar(value) && value.value === null && value.source === '');
        if (isBlank && map !== document.contents)
          throw fileError(file, `"${name}" has no value. Give one, or remove it.`, lineOfNode(key));
      }
    },
  });

  function lineOf(path: Path): number {
    let node: unknown = document.contents;
    let nearest = node;
    for (const step of path) {
      const pair = isMap(node)
        ? node.items.find(({ key }) => String(key).trim().toLowerCase() === String(step).toLowerCase())
        : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      nearest = pair?.key ?? node ?? nearest;
    }
    return lineOfNode(nearest);
  }
  return {
    data: toData(file, document),
    lineOf,
    error: (path, message) => fileError(file, message, lineOf(path)),
  };
}

function toData(file: string, document: Document): unknown {
  try {
    return document.toJS({ maxAliasCount: 1000 });
  } catch (error) {
    throw fileError(file, `${(error as Error).message}.`);
  }
}

/** The parser keeps a stack and does not recurse, so this ends quickly however deep the text goes. */
function checkNesting(file: string, text: string): void {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > MAX_NESTING)
      throw fileError(file, `The file is nested more than ${MAX_NESTING} deep.`, lineAt(text, parser.offset));
  }
}
