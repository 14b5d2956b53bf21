import { allocate } from '../../../kernel/wasm/heap';
import { limitReached } from '../../../limits';
import type { Chain } from '../../../model/chain';
import { exitRates } from '../../../model/rows';
import type { Stream } from '../../../random/stream';
import { formatNumber } from '../../../report/format';
import type { Work } from '../../../work';
import { quickLongRun } from '../../solve/quick';
import { longestPilot } from './pilot';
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

/** The operations in one path. A path that would come near the limit on a sample is refused. */
export function pathCost(chain: Chain, { exit }: PathTable, length: number, work: Work): number {
  if (!exit) return length * PATH_MOVE;
  const law = quickLongRun(chain, work);
  const perGap = exit.reduce((sum, rate, state) => sum + rate * (law?.[state] ?? 1 / chain.size), 0);
  const jumps = (length - 1) * perGap;
  if (law && !(jumps * PATH_MOVE <= longestPilot(work.limits))) {
    const what = `Each path would make about ${formatNumber(jumps, 2)} jumps; lower --every or --length`;
    throw limitReached('couplingWork', work.limits, what, chain.places?.header);
  }
  return (length + jumps) * PATH_MOVE;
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
