import { contains } from '../interval';
import { casesOf } from './narrow';
import { EITHER, FALLS, responses } from './polarity';
import { spanWithin, type Stretch } from './stretches';
import { type Cell, type End, isConstant, type Span, type Term } from './term';
import { isLibraryCall } from './term-table';
import type { Terms } from './terms';

/** Where the bounds of cells come from: the box in memory at run time, or their declarations. */
type BoxSource = 'memory' | 'declared';

/** Narrowing bounds a term anew in each case. Past this many bounds and cases, the rest is not narrowed. */
export const NARROWING_WORK = 600;
/** A table with no direction is scanned only if it is this short. */
const LONGEST_SCAN = 64;
/** Several times the error of the host's `exp`, `log` and `^`. */
const OUTWARD = 2 ** -48;

export function exactly(term: Term): Span {
  return { low: term, high: term };
}

/**
 * A set of states: a box, with what is known of some terms on top. Interval arithmetic here is
 * symbolic: bounds are terms over the ends of the box, to be compiled, or constants if they fold.
 */
export class Region {
  private readonly spans: Map<Term, Span>;
  /** Bounds still taken here, and not in the wider region, once the budget is spent. */
  private grace = 8;

  constructor(
    readonly terms: Terms,
    private readonly source: BoxSource,
    private readonly known: ReadonlyMap<Term, Span> = new Map(),
    private readonly budget = { left: NARROWING_WORK },
    private readonly wider?: Region,
    private readonly stretches: readonly Stretch[] = [],
  ) {
    this.spans = new Map(known);
  }

  get mayNarrow(): boolean {
    return this.budget.left > 0;
  }

  /** On declared ranges they fold to constants; at run time they would cost more than they gain. */
  get usesStretches(): boolean {
    return this.source === 'declared';
  }

  knowing(facts: Iterable<[Term, Span]>, stretches: readonly Stretch[]): Region {
    this.budget.left--;
    const known = new Map([...this.known, ...facts]);
    return new Region(this.terms, this.source, known, this.budget, this, [...this.stretches, ...stretches]);
  }

  /** False only if no state of the region meets the condition. */
  admits(condition: Term): Term {
    if (condition.op === 'fold' && condition.fn === 'or') {
      const [from, to, body] = condition.args;
      const [first, last] = [this.bounds(from).low, this.bounds(to).high];
      return this.terms.fold('or', condition.counter, first, last, this.admits(body));
    }
    const { terms } = this;
    const inOrder = (test: Term): Term =>
      terms.or(...casesOf<Region>(this, test, true).map(({ possible }) => possible));
    const possible = inOrder(condition);
    if (condition.op !== 'binary' || condition.fn !== 'and' || isConstant(possible, 0)) return possible;
    // What the first part teaches is used for the second, so the other order may show more.
    return terms.and(possible, inOrder(terms.and(condition.args[1], condition.args[0])));
  }

  bounds(term: Term): Span {
    if (!term.readsState) return exactly(term);
    const span = this.spans.get(term) ?? this.compute(term);
    this.spans.set(term, span);
    return span;
  }

  private compute(term: Term): Span {
    const { terms } = this;
    if (this.wider) {
      if (!this.mayNarrow && --this.grace < 0) return this.wider.bounds(term);
      this.budget.left--;
    }
    if (term.op === 'if') return this.ofChoice(term);
    const args = term.args.map((arg) => this.bounds(arg));
    if (term.op === 'cell') return this.ofCell(term, args[0]);
    if (term.op === 'fold') return this.ofFold(term, args);
    const varying = args.map(({ low, high }) => low !== high);
    const signs = responses(terms, term);
    if (signs.some((sign, i) => varying[i] && sign === EITHER)) return this.ofUndirected(term, args);
    const toward = (end: End, other: End): Term =>
      terms.rebuild(
        term,
        args.map((arg, i) => arg[signs[i] === FALLS ? other : end]),
      );
    return { low: toward('low', 'high'), high: toward('high', 'low') };
  }

  /** Each branch is bounded on the states that take it, one case at a time, and the results are joined. */
  private ofChoice(term: Term): Span {
    const { terms } = this;
    const [condition, ...branches] = term.args;
    const truth = this.bounds(condition);
    if (truth.low === truth.high) {
      if (truth.low.op === 'constant') return this.bounds(branches[truth.low.value ? 0 : 1]);
      const [yes, no] = branches.map((branch) => this.bounds(branch));
      return { low: terms.if(truth.low, yes.low, no.low), high: terms.if(truth.low, yes.high, no.high) };
    }
    // The ends start crossed, so that a case that no state takes adds nothing.
    const crossed = { low: terms.of(term.range.high), high: terms.of(term.range.low) };
    let { low, high } = crossed;
    const cases = [true, false].map((truth) => casesOf<Region>(this, condition, truth));
    branches.forEach((branch, i) => {
      for (const { region, possible } of cases[i]) {
        const span = region.bounds(branch);
        low = terms.min(low, terms.if(possible, span.low, crossed.low));
        high = terms.max(high, terms.if(possible, span.high, crossed.high));
      }
    });
    return { low, high };
  }

  private ofCell(cell: Cell, position: Span): Span {
    if (this.source === 'declared') return spanWithin(this.terms, cell, this.stretches);
    return this.scan(cell, position, (at, end) => this.terms.cellLike(cell, { end }, at));
  }

  /** The hull of an array's entries over the indices that states of the region may use. */
  private scan(term: Term, index: Span, entry: (at: Term, end: End) => Term): Span {
    const { terms } = this;
    if (index.low === index.high) return { low: entry(index.low, 'low'), high: entry(index.low, 'high') };
    const counter = terms.counter(term.args[0].range);
    const over = (fn: 'min' | 'max', end: End): Term =>
      terms.clamp(
        terms.fold(fn, counter, index.low, index.high, entry(counter, end)),
        term.range.low,
        term.range.high,
      );
    return { low: over('min', 'low'), high: over('max', 'high') };
  }

  private ofFold(term: Term & { op: 'fold' }, [from, to, body]: Span[]): Span {
    const { terms } = this;
    const over = (part: Term, fn = term.fn): Term => terms.fold(fn, term.counter, from.low, to.high, part);
    if (body.low === body.high || responses(terms, term)[2] !== EITHER)
      return { low: over(body.low), high: over(body.high) };
    return this.orDeclared(
      term,
      over(terms.binary('==', body.low, body.high), 'and'),
      exactly(over(body.low)),
    );
  }

  /** Operations that may both rise and fall with an argument. */
  private ofUndirected(term: Term, args: Span[]): Span {
    const { terms } = this;
    const [a, b = a] = args;
    const less = (x: Term | number, y: Term | number): Term => terms.binary('<', x, y);
    const atMost = (x: Term, y: Term): Term => terms.binary('<=', x, y);
    const at = (x: Term, y: Term): Term => terms.rebuild(term, [x, y].slice(0, args.length));
    const corners = (): Span => {
      const values = [at(a.low, b.low), at(a.low, b.high), at(a.high, b.low), at(a.high, b.high)];
      return {
        low: values.reduce((x, y) => terms.min(x, y)),
        high: values.reduce((x, y) => terms.max(x, y)),
      };
    };
    const isPoint = terms.and(atMost(a.high, a.low), atMost(b.high, b.low));
    const unlessPoint = (span: Span): Span => this.either(isPoint, exactly(at(a.low, b.low)), span);
    if (isLibraryCall(term)) {
      const isOrdered = term.op === 'unary' && term.fn === 'exp' ? terms.of(1) : atMost(terms.of(0), a.low);
      return unlessPoint(this.orDeclared(term, isOrdered, this.outward(term, corners())));
    }
    if (term.op === 'lookup' && term.values.length <= LONGEST_SCAN)
      return this.scan(term, a, (index) => terms.lookup(term.values, index));
    switch ('fn' in term ? term.fn : undefined) {
      case 'abs': {
        const [negatedLow, negatedHigh] = [terms.unary('neg', a.low), terms.unary('neg', a.high)];
        return { low: terms.max(terms.max(a.low, negatedHigh), 0), high: terms.max(negatedLow, a.high) };
      }
      case '==':
        return {
          low: terms.and(atMost(a.high, b.low), atMost(b.high, a.low)),
          high: terms.and(atMost(a.low, b.high), atMost(b.low, a.high)),
        };
      case '*':
        return corners();
      case '/':
        if (!contains(term.args[1].range, 0)) return corners();
        return unlessPoint(this.orDeclared(term, terms.or(less(0, b.low), less(b.high, 0)), corners()));
      case 'mod': {
        const ends = { low: at(a.low, b.low), high: at(a.high, b.low) };
        const isShort = less(terms.binary('-', a.high, a.low), terms.unary('abs', b.low));
        const isOnePeriod = terms.and(atMost(b.high, b.low), isShort, atMost(ends.low, ends.high));
        return unlessPoint(this.orDeclared(term, terms.if(terms.of(+term.whole), isOnePeriod, 0), ends));
      }
      default:
        return unlessPoint(this.declared(term));
    }
  }

  private outward(term: Term, { low, high }: Span): Span {
    const { terms } = this;
    const nudge = (end: Term, fn: 'min' | 'max', least: number): Term => {
      const scaled = terms.binary(
        fn,
        terms.binary('*', end, 1 - OUTWARD),
        terms.binary('*', end, 1 + OUTWARD),
      );
      return terms.clamp(terms.binary('+', scaled, least), term.range.low, term.range.high);
    };
    return { low: nudge(low, 'min', -Number.MIN_VALUE), high: nudge(high, 'max', Number.MIN_VALUE) };
  }

  private declared({ range }: Term): Span {
    return { low: this.terms.of(range.low), high: this.terms.of(range.high) };
  }

  private orDeclared(term: Term, condition: Term, span: Span): Span {
    return isConstant(condition, 1) ? span : this.either(condition, span, this.declared(term));
  }

  private either(condition: Term, yes: Span, no: Span): Span {
    return {
      low: this.terms.if(condition, yes.low, no.low),
      high: this.terms.if(condition, yes.high, no.high),
    };
  }
}
