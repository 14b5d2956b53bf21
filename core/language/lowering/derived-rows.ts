/** Chains that are defined from the rows as written: by holding rates, or by a target law. */
import type { SparseRows } from '../../model/chain';
import {
  add,
  divide,
  multiply,
  type Rational,
  rational,
  subtract,
  toNumber,
  ZERO,
} from '../../model/rational';
import type { KnownNumber } from './context';

export type Rows = SparseRows & { exact?: Rational[] };

type Move = KnownNumber & { to: number };

function movesOf({ rowStart, target, value, exact }: Rows, state: number): Move[] {
  return Array.from({ length: rowStart[state + 1] - rowStart[state] }, (_, offset) => {
    const entry = rowStart[state] + offset;
    return { to: target[entry], value: value[entry], fraction: exact?.[entry] };
  });
}

function rowsFrom(size: number, movesFrom: (state: number) => Move[]): Rows {
  const rowStart = new Uint32Array(size + 1);
  const moves: Move[] = [];
  for (let state = 0; state < size; state++) {
    for (const move of movesFrom(state)) if (move.value > 0) moves.push(move);
    rowStart[state + 1] = moves.length;
  }
  const exact = moves.flatMap(({ fraction }) => fraction ?? []);
  return {
    size,
    rowStart,
    target: Uint32Array.from(moves, ({ to }) => to),
    value: Float64Array.from(moves, ({ value }) => value),
    ...(exact.length === moves.length && { exact }),
  };
}

/** The rates of the CTMC that leaves each state at its own rate and then jumps by `jumps`. */
export function withHoldingRates(jumps: Rows, rates: readonly KnownNumber[]): Rows {
  return rowsFrom(jumps.size, (state) => {
    const rate = rates[state];
    return movesOf(jumps, state)
      .filter(({ to }) => to !== state)
      .map(({ to, value, fraction }) => ({
        to,
        value: value * rate.value,
        fraction: fraction && rate.fraction && multiply(fraction, rate.fraction),
      }));
  });
}

function entryOf({ rowStart, target }: Rows, from: number, to: number): number | undefined {
  for (let low = rowStart[from], high = rowStart[from + 1]; low < high;) {
    const middle = (low + high) >>> 1;
    if (target[middle] === to) return middle;
    if (target[middle] < to) low = middle + 1;
    else high = middle;
  }
  return undefined;
}

/**
 * The Hastings-Metropolis chain: a proposal from x to y is accepted with probability
 * min(1, w(y) q(y, x) / (w(x) q(x, y))), and always where w(x) is 0.
 */
export function withTarget(proposal: Rows, law: Float64Array, scale: 'target' | 'energy'): Rows {
  const isImpossible = (state: number) => law[state] === (scale === 'energy' ? Infinity : 0);
  const ratio = (from: number, to: number) =>
    scale === 'energy' ? Math.exp(law[from] - law[to]) : law[to] / law[from];
  const exact = scale === 'target' && law.every(Number.isSafeInteger) ? proposal.exact : undefined;
  return rowsFrom(proposal.size, (from) => {
    const proposed = movesOf(proposal, from);
    if (isImpossible(from)) return proposed;
    const stay: Move = { to: from, value: 0, fraction: exact && ZERO };
    const moves = proposed.flatMap((move): Move[] => {
      const { to } = move;
      const back = entryOf(proposal, to, from);
      const accepted: Move = { to, value: 0, fraction: exact && ZERO };
      if (back !== undefined && to !== from) {
        const returning = ratio(from, to) * proposal.value[back];
        // Where the two flows balance, rounding must not open a self-loop.
        accepted.value = returning < move.value * (1 - 4 * Number.EPSILON) ? returning : move.value;
        if (exact && move.fraction) {
          const flow = divide(multiply(exact[back], rational(BigInt(law[to]))), rational(BigInt(law[from])));
          accepted.fraction = subtract(flow, move.fraction).numerator < 0n ? flow : move.fraction;
        }
      }
      stay.value += move.value - accepted.value;
      stay.fraction =
        stay.fraction &&
        move.fraction &&
        accepted.fraction &&
        add(stay.fraction, subtract(move.fraction, accepted.fraction));
      return to === from ? [] : [accepted];
    });
    return [...moves, stay]
      .map((move) => (move.fraction ? { ...move, value: toNumber(move.fraction) } : move))
      .sort((a, b) => a.to - b.to);
  });
}
