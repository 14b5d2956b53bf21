/**
 * Writes through an index that depends on the state. Each is rewritten by where its index points, so that
 * a guard on `q[index]` concerns the very cell that is written.
 */
import type { Write } from './effects';
import { linearForm } from './linear';
import type { Scope } from './scope';
import { memoised, type Term } from './term';
import type { Terms } from './terms';

/** An index is split on at most this many conditions in turn: enough for the best of four. */
export const MOST_SPLITS = 3;

export class Aims {
  /** For a cell that a position may point at: the condition that it does. */
  private readonly aims = new Map<Term, { position: Term; isHit: Term }>();
  /** Whether a write was split on a condition in its index. */
  isSplit = false;

  constructor(private readonly scope: Scope) {}

  note(cell: Term, position: Term, isHit: Term): void {
    this.aims.set(cell, { position, isHit });
  }

  /** The same value, in a form that bounds follow better. */
  rewrite({ cell, value }: Write<Term>): Term {
    const { terms } = this.scope;
    const split = (term: Term, left: number): Term => {
      const condition = left > 0 && conditionInIndex(term);
      if (!condition) return this.byHit(cell, term);
      const given = (truth: number): Term =>
        split(terms.substitute(term, condition, terms.of(truth)), left - 1);
      return terms.if(condition, given(1), given(0));
    };
    return split(value, this.isSplit ? MOST_SPLITS : 0);
  }

  private byHit(cell: Term, value: Term): Term {
    const { terms, equalities } = this.scope;
    const aim = this.aims.get(cell);
    const missed = aim && terms.substitute(value, aim.isHit, terms.of(0));
    if (!aim || !missed || missed === value) return value;
    const [here] = cell.args;
    const hit = terms.substitute(terms.substitute(value, aim.isHit, terms.of(1)), aim.position, here);
    const shifted = asShifted(terms, aim.position);
    if (!shifted) return terms.if(aim.isHit, hit, missed);
    // The same index may also point into other arrays.
    const index = terms.binary('-', here, shifted.offset);
    const isHit = equalities.get(shifted.index)?.(index) ?? aim.isHit;
    return terms.if(isHit, terms.substitute(hit, shifted.index, index), missed);
  }
}

/** A position as one term plus a constant. */
function asShifted(terms: Terms, position: Term): { index: Term; offset: Term } | undefined {
  const form = linearForm(undefined, 1, position);
  if (form?.multiples.size !== 1) return undefined;
  const [[index, multiple]] = form.multiples;
  return multiple === 1 ? { index, offset: terms.of(form.constant) } : undefined;
}

/** The `c` of a cell `q[if c then i else j]` that a term reads outside its folds, innermost first. */
export function conditionInIndex(root: Term): Term | undefined {
  const search: (term: Term) => Term | undefined = memoised((term) => {
    if (!term.readsState || term.op === 'fold') return undefined;
    const inner = term.args.map(search).find(Boolean);
    if (inner || term.op !== 'cell') return inner;
    const parts = linearForm(undefined, 1, term.args[0])?.multiples.keys() ?? [];
    return [...parts].find(({ op, args }) => op === 'if' && args[0].readsState)?.args[0];
  });
  return search(root);
}
