import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';

/** One `import`, `export ... from` or `import()`. */
export interface Import {
  readonly file: string;
  readonly specifier: string;
  /** Counted from zero. */
  readonly line: number;
}

interface ImportGraph {
  /** The starting files and all that they lead to. */
  readonly files: string[];
  /** The imports of packages and of Node's own modules. */
  readonly external: Import[];
}

/** Follows the relative imports of built files, `.js` or `.d.ts`. Paths are relative to `root`. */
export function followImports(root: string, starts: readonly string[]): ImportGraph {
  const files = new Set(starts.map((file) => posix.normalize(file)));
  const external: Import[] = [];
  for (const file of files) {
    for (const found of importsOf(root, file)) {
      if (!found.specifier.startsWith('.')) {
        external.push(found);
        continue;
      }
      const target = posix.join(posix.dirname(file), found.specifier);
      files.add(file.endsWith('.d.ts') ? target.replace(/\.js$/, '.d.ts') : target);
    }
  }
  return { files: [...files], external };
}

/** `next/server.js` gives `next`, and `@apollo/server/standalone` gives `@apollo/server`. */
export function packageOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

function importsOf(root: string, file: string): Import[] {
  const source = ts.createSourceFile(file, readFileSync(join(root, file), 'utf8'), ts.ScriptTarget.Latest);
  const imports: Import[] = [];
  function visit(node: ts.Node): void {
    const specifier = specifierOf(node);
    if (specifier) {
      if (!ts.isStringLiteralLike(specifier))
        throw new Error(`${file} imports a computed name, which cannot be followed. Use a plain string.`);
      const { line } = source.getLineAndCharacterOfPosition(specifier.getStart(source));
      imports.push({ file, specifier: specifier.text, line });
    }
    ts.forEachChild(node, visit);
  }
  visit(source);
  return imports;
}

function specifierOf(node: ts.Node): ts.Node | undefined {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) return node.argument.literal;
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
    return node.arguments[0];
  return undefined;
}
