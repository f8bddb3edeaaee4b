import { Environment, ParseError, type ASTNode } from '@marcbachmann/cel-js';

export type Syntax = ASTNode;

const MAX_LENGTH = 2000;
const MAX_DEPTH = 32;

/** A fault at a place in the text of a condition. The message says what to write instead. */
export class ConditionFault extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

export function refuse(node: Syntax, message: string): never {
  throw new ConditionFault(message, node.op === '.' ? node.pos : node.start);
}

let parser: Environment | undefined;

/** Only the parser is used: what a condition means is decided in `src/policy`. */
export function parseSyntax(text: string): Syntax {
  if (text.length > MAX_LENGTH)
    throw new ConditionFault(
      `It has more than ${MAX_LENGTH} characters. Split it into several directives.`,
      MAX_LENGTH,
    );
  try {
    return (parser ??= new Environment({ limits: { maxDepth: MAX_DEPTH } })).parse(text).ast;
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    const offset = Math.min(error.range?.start ?? 0, text.length);
    const problem = error.message.split('\n')[0] ?? '';
    const advice = problem.includes('maxDepth')
      ? `It nests more than ${MAX_DEPTH} deep. Split it into several directives.`
      : `${problem}. Write CEL, with == != && || ! and 'quoted text', as in row.status == 'OPEN'.`;
    throw new ConditionFault(advice, offset);
  }
}
