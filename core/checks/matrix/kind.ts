import { type Diagnostic, info, warning } from '../../diagnostics';
import type { TimeKind } from '../../model/chain';
import type { RowSums } from './row-sums';

interface Guess {
  kind: TimeKind;
  note?: Diagnostic;
}

/** Probabilities or rates? When in doubt, probabilities: their row sums then raise the question. */
export function guessKind(sums: RowSums): Guess {
  const negative = sums.count((row) => sums.diagonal[row] < 0);
  if (negative > 0) {
    const positive = sums.count((row) => sums.diagonal[row] > 0);
    return { kind: negative > Math.max(positive, sums.countNear(1)) ? 'ctmc' : 'dtmc' };
  }
  return sums.matrix.diagonal === 'ignored' ? guessKindOfList(sums) : { kind: 'dtmc' };
}

/** In a list of transitions nothing marks a rate, so the row sums must tell. */
function guessKindOfList(sums: RowSums): Guess {
  const { size, from, value, places } = sums.matrix;
  const stochastic = sums.countNear(1);
  const filled = sums.count((row) => !sums.isEmpty(row));
  if (stochastic === filled) return { kind: 'dtmc' };

  // A row that is a lone 1 is as likely to be a rate as a probability.
  const hasOne = new Uint8Array(size);
  let largest = 0;
  for (let entry = 0; entry < value.length; entry++) {
    if (value[entry] === 1) hasOne[from[entry]] = 1;
    if (value[entry] > largest) largest = value[entry];
  }
  const loneOnes = sums.count((row) => hasOne[row] === 1 && sums.sum(row) === 1);
  if (2 * (stochastic - loneOnes) >= filled - loneOnes) return { kind: 'dtmc' };

  const message = (cause: string) =>
    `The file does not say whether it holds probabilities or rates. ${cause}, so it was read as rates ` +
    '(a CTMC). Use --kind ctmc or --kind dtmc to say which.';
  if (largest > 1)
    return { kind: 'ctmc', note: info('assumed', message('Some values exceed 1'), places.header) };
  const selfLoops = sums.count((row) => sums.diagonal[row] > 0 && sums.offDiagonal[row] > 0);
  if (stochastic > loneOnes || selfLoops > 0) return { kind: 'dtmc' };
  return { kind: 'ctmc', note: warning('assumed', message('Its rows do not sum to 1'), places.header) };
}

/** Whether most rows sum to about 100. */
export function isInPercent(sums: RowSums): boolean {
  const near = sums.count((row) => Math.abs(sums.sum(row) - 100) <= 2);
  return 2 * near > sums.count((row) => !sums.isEmpty(row));
}

export function looksLikeCounts(sums: RowSums): boolean {
  const over = sums.count((row) => sums.sum(row) > 1);
  if (2 * over <= sums.count((row) => !sums.isEmpty(row))) return false;
  return sums.matrix.value.every((value) => value >= 0 && Number.isInteger(value));
}
