/** Narrows a region by a condition, one disjunct at a time. Without this, bounds drift apart. */
import { isBounded } from '../interval';
import { overAllTurns, type Stretch, stretchOf } from './stretches';
import { isConstant, isExact, type Span, type Term } from './term';
import type { Terms } from './terms';

/** What narrowing needs of a region. */
interface Narrowable<Self> {
  terms: Terms;
  mayNarrow: boolean;
  usesStretches: boolean;
  bounds(term: Term): Span;
  knowing(facts: Iterable<[Term, Span]>, stretches: readonly Stretch[]): Self;
}

interface Case<Region> {
  region: Region;
  /** False only if the case holds no state; its bounds then mean nothing. */
  possible: Term;
}

/** A rising table is inverted by counting, if it is this short. */
const LONGEST_INVERTED = 32;

/** Regions that between them hold every state of `region` in which the condition has this truth. */
export function casesOf<R extends Narrowable<R>>(region: R, condition: Term, truth: boolean): Case<R>[] {
  const { terms } = region;
  const { low, high } = region.bounds(condition);
  const possible = truth ? high : terms.not(low);
  if (isConstant(possible, 0)) return [];
  if (low === high || !region.mayNarrow) return [{ region, possible }];

  const [a, b, c] = condition.args;
  const both = (first: Term, firstTruth: boolean, second: Term): Case<R>[] =>
    casesOf(region, first, firstTruth).flatMap((outer) =>
      casesOf(outer.region, second, truth).map((inner) => ({
        region: inner.region,
        possible: terms.and(outer.possible, inner.possible),
      })),
    );
  if (condition.op === 'unary' && condition.fn === 'not') return casesOf(region, a, !truth);
  if (condition.op === 'if') return [...both(a, true, b), ...both(a, false, c)];
  if (condition.op === 'binary' && (condition.fn === 'and' || condition.fn === 'or')) {
    if (truth === (condition.fn === 'and')) return both(a, truth, b);
    return [...casesOf(region, a, truth), ...casesOf(region, b, truth)];
  }
  const narrowing = new Narrowing(region);
  narrowing.assume(condition, truth);
  return [{ region: region.knowing(narrowing.facts, narrowing.stretches()), possible }];
}

/** Pushes a comparison down to the cells that it reads. */
class Narrowing {
  readonly facts = new Map<Term, Span>();
  private readonly ofFolds: Stretch[] = [];
  private readonly terms: Terms;

  constructor(private readonly region: Narrowable<unknown>) {
    this.terms = region.terms;
  }

  assume(condition: Term, truth: boolean): void {
    const [a, b] = condition.args;
    const fn = condition.op === 'binary' ? condition.fn : undefined;
    if (fn === '<' || fn === '<=') {
      if (truth) this.order(a, b, fn === '<');
      else this.order(b, a, fn === '<=');
    } else if (fn === '==' && truth) {
      this.order(a, b, false);
      this.order(b, a, false);
    } else if (fn === '==') {
      this.avoid(a, b);
      this.avoid(b, a);
    } else {
      this.limit(condition, truth ? 'low' : 'high', this.terms.of(+truth));
    }
    this.facts.set(condition, { low: this.terms.of(+truth), high: this.terms.of(+truth) });
  }

  stretches(): Stretch[] {
    if (!this.region.usesStretches) return [];
    const ofCells = [...this.facts].flatMap(([term, span]) =>
      term.op === 'cell' ? stretchOf(term, span) : [],
    );
    return [...ofCells, ...this.ofFolds];
  }

  private bounds(term: Term): Span {
    return this.facts.get(term) ?? this.region.bounds(term);
  }

  private order(lesser: Term, greater: Term, isStrict: boolean): void {
    const { terms } = this;
    const [floor, ceiling] = [this.bounds(lesser).low, this.bounds(greater).high];
    const below = isStrict && lesser.whole ? terms.binary('-', terms.unary('ceil', ceiling), 1) : ceiling;
    const above = isStrict && greater.whole ? terms.binary('+', terms.unary('floor', floor), 1) : floor;
    this.limit(lesser, 'high', below);
    this.limit(greater, 'low', above);
  }

  /** A whole number that differs from a known one loses it, if that is one of its ends. */
  private avoid(term: Term, other: Term): void {
    const { terms } = this;
    const [own, avoided] = [this.bounds(term), this.bounds(other)];
    if (!isExact(term)) return;
    const isAt = (end: Term): Term =>
      terms.and(terms.binary('==', end, avoided.low), terms.binary('==', end, avoided.high));
    this.limit(term, 'low', terms.binary('+', own.low, isAt(own.low)));
    this.limit(term, 'high', terms.binary('-', own.high, isAt(own.high)));
  }

  /** Records that `term` is at least (`low`) or at most (`high`) the bound. */
  private limit(term: Term, end: 'low' | 'high', given: Term): void {
    const { terms } = this;
    const span = this.bounds(term);
    if (span.low === span.high) return;
    const bound = term.whole ? terms.unary(end === 'low' ? 'ceil' : 'floor', given) : given;
    const tighter = terms.binary(end === 'low' ? 'max' : 'min', span[end], bound);
    if (tighter === span[end]) return;
    // Kept within the term's range even in an impossible case, so that machine integers still serve.
    this.facts.set(term, { ...span, [end]: terms.clamp(tighter, term.range.low, term.range.high) });
    this.limitArguments(term, end, bound);
  }

  private limitArguments(term: Term, end: 'low' | 'high', exactBound: Term): void {
    const { terms } = this;
    const [a, b] = term.args;
    const other = end === 'low' ? 'high' : 'low';
    if (term.op === 'lookup') return this.limitIndex(term.values, a, end, exactBound);
    if (term.op === 'fold') return this.limitTurns(term, end, exactBound);
    if (term.op !== 'unary' && term.op !== 'binary') return;
    if (term.fn === 'neg') return this.limit(a, other, terms.unary('neg', exactBound));
    if (term.fn === 'min' || term.fn === 'max') {
      const holdsForBoth = (term.fn === 'min') === (end === 'low');
      for (const [part, rest] of [
        [a, b],
        [b, a],
      ]) {
        const rival = this.bounds(rest)[other];
        const restFails =
          end === 'high' ? terms.binary('<', exactBound, rival) : terms.binary('<', rival, exactBound);
        this.limit(part, end, holdsForBoth ? exactBound : terms.if(restFails, exactBound, part.range[end]));
      }
      return;
    }
    const parts = [term, ...term.args];
    if (!parts.every(({ range }) => isBounded(range))) return;
    // Undoing a rounded operation needs a margin.
    const size = Math.max(...parts.map(({ range }) => Math.max(-range.low, range.high)), 1e-280);
    const margin = parts.every(isExact) ? 0 : size * 1e-12;
    const bound = terms.binary(end === 'low' ? '-' : '+', exactBound, margin);
    if (term.fn === '+') {
      this.limit(a, end, terms.binary('-', bound, this.bounds(b)[other]));
      this.limit(b, end, terms.binary('-', bound, this.bounds(a)[other]));
    } else if (term.fn === '-') {
      this.limit(a, end, terms.binary('+', bound, this.bounds(b)[end]));
      this.limit(b, other, terms.binary('-', this.bounds(a)[other], bound));
    } else if (term.fn === '*' || term.fn === '/') {
      const [part, factor] = term.fn === '*' && !a.readsState ? [b, a] : [a, b];
      if (factor.readsState || (factor.range.low <= 0 && factor.range.high >= 0)) return;
      const undone = terms.binary(term.fn === '*' ? '/' : '*', bound, factor);
      this.limit(part, factor.range.low > 0 ? end : other, undone);
    }
  }

  /** A bound on a fold that always takes all its turns is a bound on each of its terms. */
  private limitTurns(fold: Term & { op: 'fold' }, end: 'low' | 'high', bound: Term): void {
    const { terms, region } = this;
    const { fn, counter, args } = fold;
    const [from, to, body] = args;
    const { low, high } = counter.range;
    if (!region.usesStretches || !isConstant(from, low) || !isConstant(to, high)) return;
    // The bound must be the same in each turn.
    if (bound.counters.includes(counter)) return;
    const turn = new Narrowing(region);
    if (fn === '+' && isExact(fold) && isExact(body)) {
      const others = (high - low) * body.range[end === 'low' ? 'high' : 'low'];
      turn.limit(body, end, terms.binary('-', terms.unary(end === 'low' ? 'ceil' : 'floor', bound), others));
    } else if (fn === (end === 'low' ? 'min' : 'max')) {
      turn.limit(body, end, bound);
    } else if (fn === (end === 'low' ? 'and' : 'or') && isConstant(bound, +(end === 'low'))) {
      turn.assume(body, end === 'low');
    }
    this.ofFolds.push(...turn.stretches().flatMap((stretch) => overAllTurns(terms, stretch, counter)));
  }

  private limitIndex(values: Float64Array, index: Term, end: 'low' | 'high', bound: Term): void {
    const { terms } = this;
    if (values.length > LONGEST_INVERTED || values.some((value, i) => i > 0 && value < values[i - 1])) return;
    const passed = [...values].map((value) => terms.binary(end === 'low' ? '<' : '<=', value, bound));
    const count = passed.reduce((sum, flag) => terms.binary('+', sum, flag));
    this.limit(index, end, end === 'low' ? count : terms.binary('-', count, 1));
  }
}
