import type { Chain } from '../../model/chain';
import type { Ranking } from './linear/system';

/** There are at most this many ranks for each state; later cells of the state are left to tie. */
const RANKS_PER_STATE = 8;

/** Ranks some states of an event model by their variables, the first declared counting most. */
export function rankByVariables({ names }: Chain, states: Uint32Array): Ranking | undefined {
  if (names.scheme !== 'packed') return undefined;
  const { words, wordsPerState } = names;
  let count = 1;
  const fields: typeof names.fields = [];
  for (const field of names.fields) {
    if (count * 2 ** field.bits > RANKS_PER_STATE * states.length) break;
    count *= 2 ** field.bits;
    fields.push(field);
  }
  return {
    count,
    of(index) {
      const first = states[index] * wordsPerState;
      let rank = 0;
      for (const { word, shift, bits } of fields)
        rank = (rank << bits) | ((words[first + word] >>> shift) & ((1 << bits) - 1));
      return rank;
    },
  };
}
