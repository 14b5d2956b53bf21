import type { Range } from '../../diagnostics';
import type { Variable } from '../../model/program';
import { INT32, within } from '../interval';
import type { Equality } from './arg-extreme';
import { NoEnvelope } from './refusal';
import { Region } from './region';
import { type FoldOp, isConstant, type Repeated, type Term } from './term';
import { mostTurns } from './term-table';
import type { Terms } from './terms';

export interface FaultSite {
  code: 'out-of-range' | 'bad-number';
  /** A clause, such as "an index is outside the range of q". */
  what: string;
  range: Range;
}

export interface FaultCondition extends FaultSite {
  condition: Term;
}

/** Where lowering stands within one event, and the faults that it has found so far. */
export class Scope {
  readonly faults: FaultCondition[] = [];
  /** For some terms, a way to test their value that bounds follow better than `==`. */
  readonly equalities = new Map<Term, Equality>();
  private readonly locals = new Map<number, Term>();
  private readonly folds = new Map<string, Term>();
  /** For each range, a counter that stands for any other in the keys of `folds`. */
  private readonly standIns = new Map<string, Term>();
  /** Gives the value of a cell; a constraint reads the state after the event. */
  read = (cell: Term): Term => cell;
  /** The counters of the enclosing loops, which tell one turn's draws from another's. */
  counters: Term[] = [];
  /** The condition under which this place is reached. */
  private path: Term;

  /** `copies` is how many times a piece of code may be unrolled, by all its loops together. */
  constructor(
    readonly terms: Terms,
    readonly variables: readonly Variable[],
    private copies: number,
  ) {
    this.path = terms.of(1);
  }

  /** Whether some state of the declared ranges may get here and meet the condition. */
  mayMeet(condition: Term): boolean {
    if (isConstant(condition, 0)) return false;
    return !isConstant(new Region(this.terms, 'declared').admits(this.terms.and(condition, this.path)), 0);
  }

  fault(condition: Term, code: FaultSite['code'], what: string, range: Range): void {
    if (this.mayMeet(condition))
      this.faults.push({ condition: this.terms.and(condition, this.path), code, what, range });
  }

  under<Result>(condition: Term, lower: () => Result): Result {
    const outer = this.path;
    this.path = this.terms.and(outer, condition);
    const result = lower();
    this.path = outer;
    return result;
  }

  local(slot: number): Term {
    const value = this.locals.get(slot);
    if (!value) throw new Error('A local is read where it is not bound.');
    return value;
  }

  bind(slot: number, value: Term): void {
    this.locals.set(slot, value);
  }

  binding<Result>(slot: number, value: Term, lower: () => Result): Result {
    const outer = this.locals.get(slot);
    this.bind(slot, value);
    const result = lower();
    if (outer) this.locals.set(slot, outer);
    return result;
  }

  /** Folds that differ only in their counters become one term, so that what is known of one holds for all. */
  fold(fn: FoldOp, counter: Term, from: Term, to: Term, body: Term): Term {
    const { terms, folds, standIns } = this;
    const folded = terms.fold(fn, counter, from, to, body);
    if (!folded.readsState) return folded;
    const extent = `${counter.range.low} ${counter.range.high}`;
    const standIn = standIns.get(extent) ?? terms.counter(counter.range);
    standIns.set(extent, standIn);
    const key = `${fn} ${extent} ${from.id} ${to.id} ${terms.substitute(body, counter, standIn).id}`;
    if (!folds.has(key)) folds.set(key, folded);
    return folds.get(key) as Term;
  }

  /**
   * Lowers a loop. Its index is the same for all states of a box, and runs over all their ranges;
   * `inside` says whether a state's own range holds it, and `lower` must put the body `under` that.
   */
  repeat<Body>(
    from: Term,
    to: Term,
    range: Range,
    lower: (index: Term, inside: Term) => Body,
  ): Repeated<Body> {
    const { terms, copies, counters } = this;
    const holds = (index: Term): Term =>
      from === to
        ? terms.binary('==', index, from)
        : terms.and(terms.binary('<=', from, index), terms.binary('<=', index, to));
    const turns = mostTurns(from, to);
    if (turns <= Math.max(1, copies)) {
      this.copies = copies / Math.max(1, turns);
      const indices = Array.from({ length: turns }, (_, i) => terms.of(from.range.low + i));
      const bodies = indices.map((index) => lower(index, holds(index)));
      this.copies = copies;
      return { bodies };
    }
    const extent = { low: from.range.low, high: to.range.high };
    if (!within({ low: extent.low, high: extent.high + 1 }, INT32))
      throw new NoEnvelope('The number of turns of this loop has no bound that an envelope can use.', range);
    const counter = terms.counter(extent);
    const firstFault = this.faults.length;
    this.counters = [...counters, counter];
    const body = lower(counter, from.readsState || to.readsState ? holds(counter) : terms.of(1));
    this.counters = counters;
    for (const fault of this.faults.slice(firstFault))
      fault.condition = terms.fold('or', counter, from, to, fault.condition);
    return { counter, body };
  }
}
