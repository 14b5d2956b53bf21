/** Functions from pasts to symbols, as tries read from the latest symbol back. They share subtrees freely. */
import type { Meter } from '../../../model/memory/pasts';

/** A number is a symbol: the function is constant. */
export type Trie = number | Fork;

/** In place of a symbol, where a trie was cut short: what it gives there has not been worked out. */
export const BEYOND = -2;

/**
 * A run of forks as one edge. After fewer than `length` repeats of `symbol`, any other symbol leads to
 * its own child; after exactly `length` repeats comes the child of `symbol` itself.
 */
export interface Fork {
  symbol: number;
  length: number;
  children: Trie[];
  /** Forks in all. */
  size: number;
}

/** A fork that waits for the child of its own symbol. */
export type Stretch = Omit<Fork, 'size'>;

/** In operations, for each symbol of the alphabet. */
export const MAKING_A_FORK = 12;

export function sizeOf(trie: Trie): number {
  return typeof trie === 'number' ? 0 : trie.size;
}

function forkOf(symbol: number, length: number, children: Trie[]): Fork {
  let size = 1;
  for (let i = 0; i < children.length; i++) size += sizeOf(children[i]);
  return { symbol, length, children, size };
}

export function haveSameSides(symbol: number, a: Trie[], b: Trie[]): boolean {
  for (let i = 0; i < a.length; i++) if (i !== symbol && a[i] !== b[i]) return false;
  return true;
}

/** A fork, pruned if all its children are one symbol, and joined to the next if they form one run. */
function pruned(symbol: number, length: number, children: Trie[]): Trie {
  const next = children[symbol];
  if (typeof next === 'number') {
    let same = 0;
    while (children[same] === next) same++;
    if (same === children.length) return next;
  } else if (
    (next.symbol === symbol || next.length === 1) &&
    haveSameSides(symbol, children, next.children)
  ) {
    return { symbol, length: length + next.length, children: next.children, size: next.size };
  }
  return forkOf(symbol, length, children);
}

/** Hangs the stretches from `first` on under one another, and `end` under the last; they leave the stack. */
export function close(stack: Stretch[], first: number, end: Trie, prunes = true): Trie {
  for (let stretch; stack.length > first && (stretch = stack.pop());) {
    const { symbol, length, children } = stretch;
    children[symbol] = end;
    end = prunes ? pruned(symbol, length, children) : forkOf(symbol, length, children);
  }
  return end;
}

/** The function on pasts that end in `count` of this symbol; `count` is at most `strideOf`. */
function after(trie: Trie, symbol: number, count: number): Trie {
  if (typeof trie === 'number') return trie;
  if (symbol !== trie.symbol || count >= trie.length) return trie.children[symbol];
  return { symbol, length: trie.length - count, children: trie.children, size: trie.size };
}

/** How far a run of this symbol goes within the trie's first edge. */
function strideOf(trie: Trie, symbol: number): number {
  return typeof trie === 'number' ? Infinity : trie.symbol === symbol ? trie.length : 1;
}

export class Combiner {
  private readonly stack: Stretch[] = [];

  /** Without pruning, the result shows what pruning would remove. */
  constructor(
    private readonly size: number,
    private readonly meter: Meter,
    private readonly prunes = true,
  ) {}

  /** The function that adds to a past the symbol that `rule` gives it, and then applies `later`. */
  combine(rule: Trie, later: Trie): Trie {
    // A sample that was given up may have left stretches behind.
    if (this.stack.length > 0) this.stack.length = 0;
    const outcomes = new Array<Trie>(this.size);
    for (let symbol = 0; symbol < this.size; symbol++) outcomes[symbol] = after(later, symbol, 1);
    return this.select(rule, outcomes);
  }

  /** On each past, the outcome that `rule` names. It loops along runs, and may overwrite `outcomes`. */
  private select(rule: Trie, outcomes: Trie[]): Trie {
    const { size, stack } = this;
    const first = stack.length;
    while (typeof rule !== 'number' && !(this.prunes && areOneSymbol(outcomes))) {
      const { symbol } = rule;
      let { length } = rule;
      for (let i = 0; i < size; i++) length = Math.min(length, strideOf(outcomes[i], symbol));
      const children = new Array<Trie>(size);
      for (let side = 0; side < size; side++) {
        const branch = rule.children[side];
        if (side === symbol) children[side] = 0;
        else if (typeof branch === 'number') children[side] = after(outcomeOf(branch, outcomes), side, 1);
        else
          children[side] = this.select(
            branch,
            outcomes.map((outcome) => after(outcome, side, 1)),
          );
      }
      stack.push({ symbol, length, children });
      this.meter.charge(MAKING_A_FORK * size);
      rule = after(rule, symbol, length);
      for (let i = 0; i < size; i++) outcomes[i] = after(outcomes[i], symbol, length);
    }
    return close(stack, first, outcomeOf(typeof rule === 'number' ? rule : 0, outcomes), this.prunes);
  }
}

function outcomeOf(symbol: number, outcomes: Trie[]): Trie {
  if (symbol !== BEYOND) return outcomes[symbol];
  return areOneSymbol(outcomes) ? outcomes[0] : BEYOND;
}

function areOneSymbol(tries: Trie[]): boolean {
  for (let i = 1; i < tries.length; i++) if (tries[i] !== tries[0]) return false;
  return typeof tries[0] === 'number';
}
