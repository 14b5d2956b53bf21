import { allocate } from '../../../kernel/wasm/heap';
import type { Chain } from '../../../model/chain';
import { exitRates } from '../../../model/rows';
import type { Stream } from '../../../random/stream';
import { findPiece, type StripTable } from './rule-table';
import { inverseTable } from './strip-table';

/** The model's own moves, for the states that follow a sampled one: never the lazy chain's. */
export interface PathTable {
  moves: StripTable;
  /** For a CTMC: each state's exit rate, in jumps for each gap between two states of a path. */
  exit?: Float64Array;
}

/** In operations. */
export const PATH_MOVE = 12;

export function pathTable(chain: Chain, every: number): PathTable {
  const moves = inverseTable(chain);
  if (chain.kind === 'dtmc') return { moves };
  const exit = allocate(moves.heap, Float64Array, chain.size);
  exitRates(chain).forEach((rate, state) => (exit[state] = rate * every));
  return { moves, exit };
}

/** A rough count of the moves between two states of a path. */
export function movesPerGap({ exit }: PathTable): number {
  return exit ? 1 + exit.length / exit.reduce((holding, rate) => holding + 1 / rate, 0) : 1;
}

/** The next state of a path. `charge` is told of each move, and gives the path up by returning true. */
export function nextOnPath(
  { moves, exit }: PathTable,
  state: number,
  random: Stream,
  charge: () => boolean,
): number | undefined {
  for (let left = 1; !charge();) {
    if (exit) {
      left -= -Math.log(1 - random.uniform()) / exit[state];
      if (!(left > 0)) return state;
    }
    const { rowStart, end, target } = moves;
    state = target[findPiece(end, rowStart[state], rowStart[state + 1], random.uniform())];
    if (!exit) return state;
  }
  return undefined;
}
