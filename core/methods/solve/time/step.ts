import type { Chain, SparseRows, TimeKind } from '../../../model/chain';
import { exitRates, findEntry, largest } from '../../../model/rows';

/** A law moves forward; the values of a function of the future move backward. */
export type Direction = 'forward' | 'backward';

/** One step of a DTMC, or of a CTMC uniformised at `rate` steps for each unit of time. */
export interface Step {
  kind: TimeKind;
  rate: number;
  /** The chances of moving; a self-loop's entry is 0. */
  moves: SparseRows;
  stay: Float64Array;
  /** Some move is too slow, beside the fastest, for its chance to be a double. */
  hasUnderflowed: boolean;
}

/** The margin keeps every chance of staying well above 0, so that its subtraction loses little. */
const RATE_MARGIN = 1.02;

/** The states marked in `absorbing` are never left. */
export function stepOf(chain: Chain, absorbing?: Uint8Array): Step {
  const { kind, size, rowStart, target } = chain;
  const exit = exitRates(chain).map((rate, state) => (absorbing?.[state] ? 0 : rate));
  const rate = kind === 'ctmc' ? Math.min(RATE_MARGIN * largest(exit), Number.MAX_VALUE) || 1 : 1;
  const value = new Float64Array(rowStart[size]);
  let hasUnderflowed = false;
  const stay = exit.map((leaving, from) => {
    if (leaving === 0) return 1;
    const loop = findEntry(chain, from, from);
    const staying = kind === 'ctmc' ? rate - leaving : loop < 0 ? 0 : chain.value[loop];
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) {
      if (entry === loop) continue;
      value[entry] = chain.value[entry] / (leaving + staying);
      hasUnderflowed ||= value[entry] < 1e-300;
    }
    return staying / (leaving + staying);
  });
  return { kind, rate, moves: { size, rowStart, target, value }, stay, hasUnderflowed };
}

export function stepCost({ moves }: Step): number {
  return moves.rowStart[moves.size] + 4 * moves.size + 50;
}

/** to += factor * from */
export function addMultiple(to: Float64Array, factor: number, from: Float64Array): Float64Array {
  if (factor > 0) for (let index = 0; index < to.length; index++) to[index] += factor * from[index];
  return to;
}
