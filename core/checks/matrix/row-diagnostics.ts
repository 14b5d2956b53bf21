import { type Diagnostic, error, warning } from '../../diagnostics';
import type { ReadOptions } from '../../formats/read-options';
import { stateName } from '../../model/state-names';
import type { WrittenMatrix } from '../../model/written-matrix';
import { quoted } from '../../text';
import { absorbFix, rowFixes } from './fixes';
import { LARGEST_ROUNDING, type RowSums, type RowTotal } from './row-sums';

export function quotedName({ names }: WrittenMatrix, state: number): string {
  const name = stateName(names, state);
  return names.scheme === 'index' ? name : quoted(name);
}

const shown = (value: number, digits: number) => String(Number(value.toPrecision(digits)));

/** A row that misses its total; `hint` is a further remedy. */
export function describeMiss(sums: RowSums, row: number, total: RowTotal, hint: string): Diagnostic {
  const { matrix } = sums;
  const miss = sums.sum(row) - total;
  const facts =
    `Row ${quotedName(matrix, row)} sums to ${shown(sums.sum(row), total === 0 ? 6 : 12)}, ` +
    `which is ${shown(Math.abs(miss), 6)} ${miss < 0 ? 'less' : 'more'} than ${total}`;
  const place = [matrix.rowRange(row), rowFixes(sums, row, total)] as const;
  if (sums.judge(row, total) === 'rounded') {
    const repair = total === 0 ? 'its diagonal was recomputed' : 'it was normalised (divided by its sum)';
    return warning('row-rounded', `${facts}. Rounding explains that, so ${repair}.`, ...place);
  }
  const isSlight = Math.abs(miss) <= LARGEST_ROUNDING * (total || sums.offDiagonal[row]);
  const remedy =
    total === 0
      ? `In a generator the diagonal is minus the sum of the other rates: ${shown(-sums.offDiagonal[row], 12)}.`
      : `Correct an entry, ${stayRemedy(sums, row, total)}or use --normalize to divide each row by its sum.`;
  const cause = isSlight ? ': too much for the rounding of its digits' : '';
  return error('row-sum', `${facts}${cause}. ${remedy}${hint}`, ...place);
}

/** People list the moves out of a state and forget that it may stay; normalising would give another chain. */
function stayRemedy(sums: RowSums, row: number, total: RowTotal): string {
  if (sums.diagonal[row] !== 0 || sums.sum(row) > total) return '';
  const name = quotedName(sums.matrix, row);
  const how = sums.matrix.editing?.allowsRest ? " (write 'rest')" : '';
  return `give what is left to the move from ${name} to ${name}${how}, `;
}

export function describeEmptyRow(
  sums: RowSums,
  row: number,
  total: RowTotal,
  options: ReadOptions,
): Diagnostic {
  const { matrix } = sums;
  const name = quotedName(matrix, row);
  const fixes = options.transpose && matrix.missingRows?.has(row) ? [] : absorbFix(matrix, row, total, name);
  if (matrix.fixesDeadlocks) {
    const message = `State ${name} has no transitions, so it was given a self-loop. --absorb does so silently.`;
    return warning('deadlock', message, matrix.rowRange(row), fixes);
  }
  const cause = matrix.missingRows?.has(row)
    ? `State ${name} has no row, so nothing says where it goes next`
    : `State ${name} has no transitions: its row sums to 0, which is ${total} less than ${total}`;
  const remedy = 'Fill in its row or, if it is never left, make it absorbing with --absorb.';
  return error('row-sum', `${cause}. ${remedy}`, matrix.rowRange(row), fixes);
}
