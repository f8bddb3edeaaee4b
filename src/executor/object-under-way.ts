import type { GraphQLResolveInfo as Info, ResponsePath as Path } from 'graphql';
import { withPromises } from '../guard/integration.js';
import { Container, TURNS } from './pending.js';
import { Place, type Completer } from './place.js';
import type { SlowPath, Step } from './selection.js';
import type { Shape } from './shape.js';

/** What an object needs of the run that it belongs to. Both methods give a value or a `Place`. */
export interface FieldRunner extends Completer {
  /** No less than `bytesLeft` will find in the data. */
  mostBytes: number;
  resolve(step: Step, source: unknown, parent: Path | undefined): unknown;
  place(step: Step, shape: Shape, path: Path, value: unknown, info: Info | null): unknown;
}

/** One object of the response, while its fields are being found. */
export class ObjectUnderWay implements SlowPath {
  /** Set once a field is pending. */
  container: Container | undefined;

  constructor(
    private readonly run: FieldRunner,
    private readonly source: unknown,
    private readonly path: Path | undefined,
  ) {}

  resolve(step: Step): unknown {
    return this.#noted(this.run.resolve(step, this.source, this.path));
  }

  complete(step: Step, value: unknown): unknown {
    // A method takes the arguments, the context and `info`.
    if (typeof value === 'function') return this.resolve(step);
    const { shape } = step;
    if (value === null && !shape.isRequired) return null;
    return this.#noted(
      this.run.place(step, shape, pathOf(step, this.path), withPromises(value, shape.item !== null), null),
    );
  }

  fail(step: Step, thrown: unknown): unknown {
    return this.run.failures.at(step, step.shape, pathOf(step, this.path), thrown);
  }

  countText(length: number): void {
    this.run.mostBytes += length;
  }

  #noted(value: unknown): unknown {
    return value instanceof Place
      ? (this.container ??= new Container(this.run, TURNS.all + TURNS.chain)).waitFor(value)
      : value;
  }
}

export function pathOf({ key, parentType }: Step, prev: Path | undefined): Path {
  return { prev, key, typename: parentType.name };
}
