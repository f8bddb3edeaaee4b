import type { GraphQLResolveInfo as Info, ResponsePath as Path } from 'graphql';
import type { Failures } from './failures.js';
import type { FieldMeter } from './hooks.js';
import {
  afterTurns,
  passValue,
  Pending,
  TURNS,
  type Container,
  type Listener,
  type Timing,
} from './pending.js';
import type { Step } from './selection.js';
import type { Shape } from './shape.js';

/** What a place needs of the run that it belongs to. */
export interface Completer extends Timing {
  readonly failures: Failures;
  complete(step: Step, shape: Shape, path: Path, value: unknown, info: Info | null): unknown;
}

/** A field, or an item of a list, whose value is not there yet. */
export class Place implements Listener {
  /** Set by whoever made this, before any promise can call back. */
  container: Container | undefined;
  private info: Info | null = null;
  private meter: FieldMeter | undefined;

  constructor(
    private readonly run: Completer,
    private readonly step: Step,
    private readonly shape: Shape,
    private readonly path: Path,
  ) {}

  /** Waits for a value that has yet to be completed. */
  await(promise: Promise<unknown>, info: Info | null, meter?: FieldMeter): this {
    this.info = info;
    this.meter = meter;
    // Bound functions are smaller than closures.
    promise.then(this.arrived.bind(this), this.rejected.bind(this));
    return this;
  }

  fulfil(value: unknown): void {
    this.container?.fill(this.path.key, value);
  }

  reject(thrown: unknown): void {
    try {
      this.run.failures.at(this.step, this.shape, this.path, thrown);
    } catch (error) {
      this.container?.fail(error);
      return;
    }
    this.fulfil(null);
  }

  private arrived(value: unknown): void {
    const { run, meter } = this;
    let completed: unknown;
    try {
      completed = run.complete(
        this.step,
        this.shape,
        this.path,
        meter ? meter.charge(value) : value,
        this.info,
      );
    } catch (thrown) {
      this.failed(thrown);
      return;
    }
    if (typeof completed === 'object' && completed instanceof Pending)
      completed.tell(this, TURNS.follow + TURNS.chain);
    else passValue(run, TURNS.chain, this, completed);
  }

  private rejected(thrown: unknown): void {
    this.failed(this.meter ? this.meter.chargeFailure(thrown) : thrown);
  }

  private failed(thrown: unknown): void {
    afterTurns(TURNS.chain, () => this.reject(thrown));
  }
}
