/**
 * What a condition says of cells by their positions. Other facts belong to one term, so they do not
 * carry over from `sum(q)` to `q[i]`.
 */
import type { Variable } from '../../model/program';
import { linearForm } from './linear';
import type { Cell, End, Span, Term } from './term';
import { isFixed } from './term-table';
import type { Terms } from './terms';

/** Every cell from the position `first` to `last` lies within the span. No term here reads the state. */
export interface Stretch extends Span {
  variable: Variable;
  first: Term;
  last: Term;
}

export function stretchOf({ variable, pending, args: [position] }: Cell, span: Span): Stretch[] {
  return pending || position.readsState ? [] : [{ variable, first: position, last: position, ...span }];
}

/** Joins a stretch that holds for each value of a counter into one, if they lie end to end. */
export function overAllTurns(terms: Terms, stretch: Stretch, counter: Term): Stretch[] {
  const hasCounter = (term: Term): boolean => term.counters.includes(counter);
  const { variable, first, last } = stretch;
  const parts = linearForm(undefined, 1, first)?.multiples;
  const gap = terms.binary('-', last, first);
  if (!parts || gap.op !== 'constant' || parts.get(counter) !== gap.value + 1) return [];
  if ([...parts.keys()].some((part) => part !== counter && hasCounter(part))) return [];
  const at = (position: Term, end: End): Term =>
    terms.substitute(position, counter, terms.of(counter.range[end]));
  const loosest = (end: End): Term =>
    hasCounter(stretch[end]) ? terms.of(stretch[end].range[end]) : stretch[end];
  return [
    { variable, first: at(first, 'low'), last: at(last, 'high'), low: loosest('low'), high: loosest('high') },
  ];
}

/** A cell's declared range, narrowed by the stretches that hold it. */
export function spanWithin(terms: Terms, cell: Cell, known: readonly Stretch[]): Span {
  const stretches = cell.pending ? [] : known.filter(({ variable }) => variable === cell.variable);
  const [position] = cell.args;
  const { low, high } = position.range;
  const boundAt = (from: Term, to: Term, end: End): Term =>
    stretches.reduce((bound, stretch) => {
      const tighter = terms.binary(end === 'low' ? 'max' : 'min', bound, stretch[end]);
      if (tighter === bound) return bound;
      const holds = terms.and(terms.binary('<=', stretch.first, from), terms.binary('<=', to, stretch.last));
      return terms.if(holds, tighter, bound);
    }, terms.of(cell.range[end]));
  // A position that is not fixed may lie anywhere in its range, taken in pieces that end with the stretches.
  const cuts = stretches.map(({ last }) => last.range.high).filter((cut) => low <= cut && cut < high);
  const lasts = [...new Set(cuts), high].sort((a, b) => a - b);
  const bound = (end: End): Term => {
    if (isFixed(position)) return boundAt(position, position, end);
    const anywhere = lasts
      .map((last, i) => boundAt(terms.of(i > 0 ? lasts[i - 1] + 1 : low), terms.of(last), end))
      .reduce((a, b) => terms.binary(end === 'low' ? 'min' : 'max', a, b));
    // A loop's counter also has a bound for each turn, which a sum then adds up beforehand.
    if (position.effort === Infinity) return anywhere;
    return terms.binary(end === 'low' ? 'max' : 'min', anywhere, boundAt(position, position, end));
  };
  return { low: bound('low'), high: bound('high') };
}
