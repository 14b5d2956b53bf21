import type { Chain } from '../../../model/chain';
import { classesOf } from '../../../model/classes';
import { stateName } from '../../../model/state-names';
import type { Work } from '../../../work';
import { Couplings } from './couplings';
import { slotCount, slotIndex } from './rule-table';

/** One of a row's equal slots of [0, 1): the share `keep` of it leads to `first`, and the rest to `second`. */
interface AliasSlot {
  keep: number;
  first: string;
  second: string;
}

export interface AliasRow {
  slots: AliasSlot[];
  lazy: boolean;
  uniformisedAt?: number;
}

const MOST_ENTRIES = 50_000;

/**
 * Each state's alias table as `--coupling alias` uses it, repaired and aligned. There is none for a
 * transient state or with several closed classes, nor for a chain too large to build at once.
 */
export function aliasRows(chain: Chain, work: Work): Map<number, AliasRow> {
  if (classesOf(chain).closed.length > 1 || chain.target.length > MOST_ENTRIES) return new Map();
  const { table, steps } = new Couplings(chain, work).alias();
  if (table.layout !== 'slots') return new Map();
  const nameAt = (word: number): string => stateName(chain.names, steps.original[table.words[word]]);
  const rowOf = (row: number): AliasRow => {
    const slots = Array.from({ length: slotCount(table, row) }, (_, slot) => {
      const at = slotIndex(table, row, slot);
      const keep = table.shares[2 * at];
      const [first, second] = [nameAt(4 * at + 2), nameAt(4 * at + 3)];
      return { keep: first === second ? 1 : keep, first, second };
    });
    return { slots, lazy: steps.lazy === true, uniformisedAt: steps.rate };
  };
  return new Map(Array.from(steps.original, (state, row) => [state, rowOf(row)]));
}
