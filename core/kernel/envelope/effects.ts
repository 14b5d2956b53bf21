/** What a body does, as groups of simultaneous writes and loops over them. */
import type { Scope } from './scope';
import type { Cell, Term } from './term';
import type { Terms } from './terms';

/** The cell's position is the same for all states. Where the body leaves it alone, `value` is what it held. */
export interface Write<Value> {
  cell: Cell;
  value: Value;
}

export type Step<Value> =
  | { op: 'write'; writes: Write<Value>[] }
  /** `when` only saves work: where it is false, the steps change nothing. */
  | { op: 'loop'; counter: Term; from: Term; to: Term; when: Term; steps: Step<Value>[] };

export function writesOf<Value>(steps: readonly Step<Value>[]): Write<Value>[] {
  return steps.flatMap((step) => (step.op === 'write' ? step.writes : writesOf(step.steps)));
}

export function mapWrites<From, To>(
  steps: readonly Step<From>[],
  change: (write: Write<From>) => To,
  changeLoop = (loop: Step<To> & { op: 'loop' }): Step<To> => loop,
): Step<To>[] {
  return steps.map((step) =>
    step.op === 'write'
      ? { op: 'write', writes: step.writes.map((write) => ({ cell: write.cell, value: change(write) })) }
      : changeLoop({ ...step, steps: mapWrites(step.steps, change, changeLoop) }),
  );
}

/** A cell's value after the steps that have run so far. */
export function latest(terms: Terms, cell: Cell): Term {
  return terms.if(terms.written(cell.variable, cell.args[0]), terms.cellLike(cell, { pending: true }), cell);
}

/** Executes a body on terms. Code without loops becomes one group, with a final value for each cell. */
export class Effects {
  private readonly steps: Step<Term>[] = [];

  constructor(
    private readonly scope: Scope,
    /** Whether any step can have run before the open group. */
    private followsSteps = false,
    private open = new Map<Cell, Term>(),
  ) {}

  private get terms(): Terms {
    return this.scope.terms;
  }

  get isOneGroup(): boolean {
    return this.steps.length === 0;
  }

  valueOf(cell: Cell): Term {
    let value = this.open.get(cell);
    if (value) return value;
    value = this.followsSteps ? latest(this.terms, cell) : cell;
    for (const [other, written] of this.open) value = this.terms.if(this.isSame(cell, other), written, value);
    return value;
  }

  /** Where two terms may name one cell, both are updated, so the order of the group does not matter. */
  assign(cell: Cell, value: Term): void {
    for (const [other, earlier] of this.open)
      this.open.set(other, this.terms.if(this.isSame(cell, other), value, earlier));
    this.open.set(cell, value);
  }

  branch(
    condition: Term,
    whenTrue: (effects: Effects) => void,
    whenFalse?: (effects: Effects) => void,
  ): void {
    const { terms } = this;
    if (condition.op === 'constant') return (condition.value ? whenTrue : whenFalse)?.(this);
    const [yes, no] = [whenTrue, whenFalse].map((run) => {
      const fork = this.snapshot();
      run?.(fork);
      return fork;
    });
    if (yes.isOneGroup && no.isOneGroup) {
      for (const cell of new Set([...yes.open.keys(), ...no.open.keys()]))
        this.open.set(cell, terms.if(condition, yes.valueOf(cell), no.valueOf(cell)));
      return;
    }
    this.steps.push(
      ...this.guarded(condition, yes.finish()),
      ...this.guarded(terms.not(condition), no.finish()),
    );
    this.open = new Map();
    this.followsSteps = true;
  }

  /** A copy of the open group. */
  snapshot(): Effects {
    return new Effects(this.scope, this.followsSteps, new Map(this.open));
  }

  /** Effects for the body of a loop, to be given to `loop`. */
  inner(): Effects {
    return new Effects(this.scope, true);
  }

  loop(counter: Term, from: Term, to: Term, body: Effects): void {
    this.finish().push({ op: 'loop', counter, from, to, when: this.terms.of(1), steps: body.finish() });
  }

  /** Closes the open group. */
  finish(): Step<Term>[] {
    const writes = [...this.open].map(([cell, value]) => ({ cell, value }));
    if (writes.length > 0) this.steps.push({ op: 'write', writes });
    this.open = new Map();
    this.followsSteps = true;
    return this.steps;
  }

  private guarded(condition: Term, steps: readonly Step<Term>[]): Step<Term>[] {
    const { terms } = this;
    return mapWrites(
      steps,
      ({ cell, value }) => terms.if(condition, value, latest(terms, cell)),
      (loop) => ({ ...loop, when: terms.and(condition, loop.when) }),
    );
  }

  private isSame(a: Cell, b: Cell): Term {
    const { terms } = this;
    const isSame = a.variable === b.variable ? terms.binary('==', a.args[0], b.args[0]) : terms.of(0);
    // A guard such as `i != j` keeps two cells apart wherever it matters.
    return isSame.op === 'constant' || this.scope.mayMeet(isSame) ? isSame : terms.of(0);
  }
}
