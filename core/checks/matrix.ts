import { BoundedDiagnostics } from '../bounded-diagnostics';
import { type Diagnostic, error, info } from '../diagnostics';
import type { ReadOptions } from '../formats/read-options';
import type { TimeKind } from '../model/chain';
import type { WrittenMatrix } from '../model/written-matrix';
import { buildRows, type CheckedRows } from './matrix/build-rows';
import { normalizeAllFix, transposeFix } from './matrix/fixes';
import { guessKind, isInPercent, looksLikeCounts } from './matrix/kind';
import { describeEmptyRow, describeMiss, quotedName } from './matrix/row-diagnostics';
import { RowSums, type RowTotal, transposed } from './matrix/row-sums';

/** Turns a matrix as written into a chain's rows, or says what is wrong with it and how to mend it. */
export function checkMatrix(
  written: WrittenMatrix,
  options: ReadOptions,
): { diagnostics: Diagnostic[]; rows?: CheckedRows } {
  const matrix = options.transpose ? byColumns(written) : written;
  const sums = new RowSums(matrix);
  const stated =
    matrix.kind ?? options.kind ?? (options.normalize && !isGenerator(sums) ? 'dtmc' : undefined);
  const { kind, note } = stated ? { kind: stated, note: undefined } : guessKind(sums);
  const misuse = findMisuse(matrix, kind, options);
  if (misuse) return { diagnostics: [misuse] };

  const found = new BoundedDiagnostics();
  if (note) found.add(note);
  const unjudged = checkEntries(matrix, kind, found);
  // An unreadable entry could lie in any column.
  if (!(options.transpose && written.brokenRows?.size)) checkRows(sums, kind, options, unjudged, found);
  if (found.hasErrors || unjudged.size > 0) return { diagnostics: found.list() };
  return { diagnostics: found.list(), rows: buildRows(matrix, kind) };
}

function isGenerator(sums: RowSums): boolean {
  return sums.diagonal.some((value) => value < 0) && guessKind(sums).kind === 'ctmc';
}

function byColumns(written: WrittenMatrix): WrittenMatrix {
  const rowRange = (state: number) => {
    const top = written.to.indexOf(state);
    return top < 0 ? written.places.header : written.entryRange(top);
  };
  return { ...transposed(written), rowRange };
}

function findMisuse(matrix: WrittenMatrix, kind: TimeKind, options: ReadOptions): Diagnostic | undefined {
  const { header } = matrix.places;
  if (matrix.size === 0) return error('syntax', 'The chain has no states.', header);
  if (options.kind && options.kind !== kind)
    return error(
      'usage',
      `The file says that it is a ${kind}, so --kind ${options.kind} does not apply.`,
      header,
    );
  if (options.normalize && kind === 'ctmc')
    return error('usage', '--normalize makes probabilities of counts; it does not apply to rates.', header);
  return undefined;
}

/** Returns the rows whose sums would say nothing more. */
function checkEntries(matrix: WrittenMatrix, kind: TimeKind, found: BoundedDiagnostics): Set<number> {
  const { from, to, value } = matrix;
  const unjudged = new Set(matrix.brokenRows);
  const report = (code: string, entry: number, complaint: string) => {
    unjudged.add(from[entry]);
    found.addLazily(code, () => {
      const move = `from ${quotedName(matrix, from[entry])} to ${quotedName(matrix, to[entry])}`;
      const subject = `The ${kind === 'dtmc' ? 'probability' : 'rate'} ${move}`;
      return error(code, `${subject} is ${value[entry]}. ${complaint}`, matrix.entryRange(entry));
    });
  };
  const negative =
    kind === 'dtmc' ? 'A probability cannot be negative.' : 'Only the diagonal of a generator is negative.';
  for (let entry = 0; entry < value.length; entry++) {
    if (!Number.isFinite(value[entry])) report('bad-number', entry, 'It must be a finite number.');
    else if (value[entry] < 0 && (kind === 'dtmc' || from[entry] !== to[entry]))
      report('negative-entry', entry, negative);
  }
  return unjudged;
}

function checkRows(
  sums: RowSums,
  kind: TimeKind,
  options: ReadOptions,
  unjudged: ReadonlySet<number>,
  found: BoundedDiagnostics,
): void {
  const { matrix } = sums;
  const { header } = matrix.places;
  const total = kind === 'ctmc' ? 0 : !options.normalize && isInPercent(sums) ? 100 : 1;
  const mustHaveTotal = rowsWithTotal(sums, total, options);
  const verdictOf = (row: number) => {
    if (unjudged.has(row)) return 'right';
    if (sums.isEmpty(row)) return 'empty';
    return mustHaveTotal(row) || !Number.isFinite(sums.sum(row)) ? sums.judge(row, total) : 'right';
  };

  const isAnyWrong = sums.count((row) => verdictOf(row) === 'wrong') > 0;
  const wrongWayRound = isAnyWrong && unjudged.size === 0 && checkColumns(matrix, total, options);
  if (wrongWayRound) return found.add(wrongWayRound);

  const areCounts = isAnyWrong && total === 1 && looksLikeCounts(sums);
  const mayBeRates = total > 0 && !matrix.kind && !options.kind && !options.normalize;
  const hasNoDiagonal = matrix.diagonal === 'ignored' || sums.diagonal.every((value) => value === 0);
  const hint = mayBeRates && hasNoDiagonal ? ' If the entries are rates, use --kind ctmc.' : '';
  if (areCounts) {
    const message = 'These whole numbers look like counts. Use --normalize to divide each row by its sum.';
    found.add(error('counts', message + hint, header, normalizeAllFix(sums)));
  }
  if (total === 100)
    found.add(info('percent', 'The rows sum to 100, so they were read as percentages.', header));

  for (let row = 0; row < matrix.size; row++) {
    const verdict = verdictOf(row);
    if (verdict === 'empty') {
      if (options.absorb || (total === 0 && !matrix.missingRows?.has(row))) continue;
      found.addLazily(verdict, () => describeEmptyRow(sums, row, total, options));
    } else if (verdict !== 'right' && !areCounts) {
      found.addLazily(verdict, () => describeMiss(sums, row, total, hint));
    }
  }
}

/** Counts have no set total, and nor have rates that are given without a diagonal. */
function rowsWithTotal(sums: RowSums, total: RowTotal, options: ReadOptions): (row: number) => boolean {
  const { matrix, diagonal } = sums;
  if (total > 0) return () => !options.normalize;
  const isFullGenerator =
    matrix.diagonal === 'generator' && (matrix.kind !== undefined || diagonal.some((value) => value !== 0));
  return (row) => isFullGenerator || diagonal[row] < 0;
}

function checkColumns(matrix: WrittenMatrix, total: RowTotal, options: ReadOptions): Diagnostic | undefined {
  const columns = new RowSums(transposed(matrix));
  const isNeeded = (column: number) => !columns.isEmpty(column) || (total > 0 && !options.absorb);
  const needed = columns.count(isNeeded);
  const totals: RowTotal[] = total === 0 ? [0] : [1, 100];
  const reached = totals.find((candidate) => columns.countNear(candidate) === needed);
  if (reached === undefined) return undefined;
  const { header } = matrix.places;
  if (options.transpose)
    return error(
      'transposed',
      `The rows as written sum to ${reached} already. Leave out --transpose.`,
      header,
    );
  const message =
    `The columns sum to ${reached} and the rows do not: each row must hold the moves out of one state. ` +
    'Transpose the matrix, or use --transpose.';
  return error('transposed', message, header, transposeFix(matrix));
}
