import type { Fix, TextEdit } from '../../diagnostics';
import { add, divide, formatRational, ZERO } from '../../model/rational';
import type { MatrixEditing, WrittenMatrix } from '../../model/written-matrix';
import type { RowSums, RowTotal } from './row-sums';

/** A fix that rewrites more entries than this is not offered; the flag does the same. */
const MOST_EDITS = 10_000;

/** Enough digits that a mended row is silent, and few enough to hide binary noise. */
const tidy = (value: number) => Number(value.toPrecision(12));

function entriesOf({ from }: WrittenMatrix, row: number): number[] {
  const entries = [];
  for (let entry = from.indexOf(row); entry >= 0; entry = from.indexOf(row, entry + 1)) entries.push(entry);
  return entries;
}

function rewrite(matrix: WrittenMatrix, entry: number, text: string): TextEdit {
  return { range: matrix.entryRange(entry), text };
}

function normalizing(sums: RowSums, editing: MatrixEditing, row: number, total: RowTotal): TextEdit[] {
  const { matrix } = sums;
  const entries = entriesOf(matrix, row).filter((entry) => matrix.value[entry] !== 0);
  const exact = editing.allowsRest && total === 1 ? matrix.exact : undefined;
  const exactSum = exact && entries.reduce((sum, entry) => add(sum, exact[entry]), ZERO);
  return entries.map((entry) => {
    const decimal = editing.formatNumber(tidy((matrix.value[entry] / sums.sum(row)) * total));
    const fraction = exactSum && formatRational(divide(exact[entry], exactSum));
    return rewrite(matrix, entry, fraction && fraction.length < decimal.length ? fraction : decimal);
  });
}

/** Every way to give a row its total. */
export function rowFixes(sums: RowSums, row: number, total: RowTotal): Fix[] {
  const { matrix } = sums;
  const { editing } = matrix;
  if (!editing || !Number.isFinite(sums.sum(row))) return [];
  const entries = entriesOf(matrix, row);
  const diagonal = entries.find((entry) => matrix.to[entry] === row);
  const completed = (entry: number) => {
    const others = entries.reduce((sum, other) => (other === entry ? sum : sum + matrix.value[other]), 0);
    return tidy(total - tidy(others));
  };
  const canComplete = (entry?: number): entry is number =>
    entry !== undefined && (total === 0 || completed(entry) >= 0);

  const fixes: Fix[] = [];
  if (total > 0 && entries.length <= MOST_EDITS)
    fixes.push({ title: 'Normalise the row', edits: normalizing(sums, editing, row, total) });
  if (canComplete(diagonal)) {
    const edits = [rewrite(matrix, diagonal, editing.formatNumber(completed(diagonal)))];
    fixes.push({ title: 'Recompute the diagonal', edits });
  }
  const rest = (total === 0 ? [diagonal] : [entries.at(-1), diagonal]).find(canComplete);
  if (editing.allowsRest && total !== 100 && rest !== undefined)
    fixes.push({ title: "Complete the row with 'rest'", edits: [rewrite(matrix, rest, 'rest')] });
  return fixes;
}

export function normalizeAllFix(sums: RowSums): Fix[] {
  const { editing, value, size } = sums.matrix;
  if (!editing || Math.max(size, value.length) > MOST_EDITS) return [];
  const rows = Array.from({ length: size }, (_, row) => row).filter((row) => !sums.isEmpty(row));
  return [{ title: 'Normalise every row', edits: rows.flatMap((row) => normalizing(sums, editing, row, 1)) }];
}

export function absorbFix(matrix: WrittenMatrix, row: number, total: RowTotal, name: string): Fix[] {
  const { editing } = matrix;
  if (!editing) return [];
  const diagonal = entriesOf(matrix, row).find((entry) => matrix.to[entry] === row);
  const edits =
    diagonal === undefined
      ? editing.addAbsorbingRow?.(row, total)
      : [rewrite(matrix, diagonal, editing.formatNumber(total))];
  return edits?.length ? [{ title: `Make ${name} absorbing`, edits }] : [];
}

/** Swaps each entry with its mirror image, which must be written too. */
export function transposeFix(matrix: WrittenMatrix): Fix[] {
  const { editing, size, from, to, value } = matrix;
  if (!editing || value.length > MOST_EDITS) return [];
  const entryAt = new Map(Array.from(from, (row, entry) => [row * size + to[entry], entry]));
  if (entryAt.size < value.length) return [];
  const edits = [];
  for (let entry = 0; entry < value.length; entry++) {
    const mirror = entryAt.get(to[entry] * size + from[entry]);
    if (mirror === undefined) return [];
    if (mirror === entry) continue;
    const typed = editing.entryText?.(mirror);
    // `rest` would complete another row after the move.
    const text = typed === undefined || typed === 'rest' ? editing.formatNumber(value[mirror]) : typed;
    edits.push(rewrite(matrix, entry, text));
  }
  return [{ title: 'Transpose the matrix', edits }];
}
