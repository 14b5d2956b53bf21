import type { Chain } from '../../../model/chain';
import { classesOf } from '../../../model/classes';
import { stateName } from '../../../model/state-names';
import type { Work } from '../../../work';
import { Couplings } from './couplings';
import { slotCount, slotIndex } from './rule-table';

/** One of a row's equal slots of [0, 1): the share `keep` of it leads to `first`, and the rest to `second`. */
export interface AliasSlot {
  keep: number;
  first: string;
  second: string;
}

const MOST_ENTRIES = 200_000;

/**
 * A state's alias table as `--coupling alias` uses it, repaired and aligned. Undefined if it uses none:
 * for a transient state or with several closed classes; and for a chain too large to build at once.
 */
export function aliasRow(
  chain: Chain,
  state: number,
  work: Work,
): { slots: AliasSlot[]; lazy: boolean; uniformisedAt?: number } | undefined {
  const { closed, classOf } = classesOf(chain);
  if (closed.length > 1 || classOf[state] !== closed[0] || chain.target.length > MOST_ENTRIES)
    return undefined;
  const { table, steps } = new Couplings(chain, work).alias();
  if (table.layout !== 'slots') return undefined;
  const row = steps.original.indexOf(state);
  const nameAt = (word: number): string => stateName(chain.names, steps.original[table.words[word]]);
  const slots = Array.from({ length: slotCount(table, row) }, (_, slot) => {
    const at = slotIndex(table, row, slot);
    const keep = table.shares[2 * at];
    const [first, second] = [nameAt(4 * at + 2), nameAt(4 * at + 3)];
    return { keep: first === second ? 1 : keep, first, second };
  });
  return { slots, lazy: steps.lazy === true, uniformisedAt: steps.rate };
}
