import { csvField } from '../../core/report/csv';
import { formatCell } from '../../core/report/format';
import { numeric } from '../../core/report/report';
import type { Cell, Table } from '../../core/report/table';

export interface Order {
  column: number;
  descending: boolean;
}

/** A formatted number, or the lower end of a formatted interval. */
const LEADING_NUMBER = /^\[?(-?(?:inf|\d+(?:,\d{3})*(?:\.\d+)?(?:e[+-]?\d+)?))(?:$|, | [[(])/;

/** NaN for words. */
export function numberIn(cell: Cell): number {
  if (cell === null) return NaN;
  if (typeof cell !== 'string') return typeof cell === 'number' ? cell : numeric(cell.value);
  const fraction = /^(-?\d+)\/(\d+)$/.exec(cell);
  if (fraction) return Number(fraction[1]) / Number(fraction[2]);
  return Number(LEADING_NUMBER.exec(cell)?.[1].replaceAll(',', '').replace('inf', 'Infinity'));
}

/** Numbers by value, then words in natural order (s2 before s10); empty cells come last either way. */
export function sortedRows(rows: Cell[][], { column, descending }: Order): Cell[][] {
  const { compare } = new Intl.Collator('en', { numeric: true });
  const keyed = rows.map((row) => ({
    row,
    cell: row[column] ?? null,
    number: numberIn(row[column] ?? null),
  }));
  const numbers = keyed
    .filter(({ number }) => !Number.isNaN(number))
    .sort((a, b) => a.number - b.number || 0);
  const words = keyed
    .filter(({ cell, number }) => cell !== null && Number.isNaN(number))
    .sort((a, b) => compare(String(a.cell), String(b.cell)));
  const filled = numbers.concat(words);
  return (descending ? filled.reverse() : filled)
    .concat(keyed.filter(({ cell }) => cell === null))
    .map(({ row }) => row);
}

export function rowsNamed(rows: Cell[][], text: string): Cell[][] {
  const sought = text.trim().toLowerCase();
  return sought === '' ? rows : rows.filter(([name]) => formatCell(name).toLowerCase().includes(sought));
}

/** Tab-separated, as a spreadsheet pastes it; exact numbers keep all their digits. */
export function clipboardText({ columns, rows }: Table): string {
  const field = (cell: Cell): string => csvField(typeof cell === 'number' ? cell : formatCell(cell));
  return [...(columns.length > 0 ? [columns] : []), ...rows]
    .map((row) => `${row.map(field).join('\t')}\n`)
    .join('');
}
