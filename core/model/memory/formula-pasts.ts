import type { Limits } from '../../limits';
import type { NextLaw, Source } from '../source';
import { Bounds } from './bounds';
import { boundLaw, lawAfter } from './next-law';
import { BOUNDING_A_NODE, type Meter, type Pasts } from './pasts';
import { branchOf, Leaf } from './tree-pasts';

/**
 * A formula that reads a symbol twice gets loose bounds until that symbol is known. So the first levels,
 * up to this many words, take theirs from the level below.
 */
const WORDS_LOOKED_AHEAD = 64;

export function formulaPasts(source: Source, law: NextLaw, limits: Limits, meter: Meter): Pasts {
  const size = source.alphabet.length;
  const pastsOf = (known: number[]): Pasts => {
    const bounds = new Bounds(source, known);
    const { low, high } = boundLaw(law, bounds);
    meter.charge(BOUNDING_A_NODE * (4 + bounds.cost) + known.length);
    if (!bounds.readsUnknown || size === 1 || low.every((p, symbol) => p === high[symbol]))
      return new Leaf(lawAfter(source, law, known, 0, limits));
    const skips = !bounds.readsNext;
    let only: Pasts | undefined;
    const older = (symbol: number): Pasts =>
      skips ? (only ??= pastsOf([...known, 0])) : pastsOf([...known, symbol]);
    if (skips || size ** (known.length + 1) > WORDS_LOOKED_AHEAD)
      return { low, isLeaf: false, heavy: 0, skips, older };
    return branchOf(source.alphabet.map((_, symbol) => older(symbol)));
  };
  return pastsOf([]);
}
