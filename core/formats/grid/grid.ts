import type { Diagnostic, Range } from '../../diagnostics';
import { limitReached } from '../../limits';
import type { Work } from '../../work';

/** A space stands for any run of white space. */
export type Delimiter = ',' | ';' | '\t' | '|' | ' ';

/** The cells of a table, whatever held them. Rows may be ragged or empty; cells are trimmed. */
export interface Grid {
  rows: string[][];
  cellRange(row: number, column: number): Range;
  rowRange(row: number): Range;
  /** Present for delimited text, which fixes can edit. */
  text?: { delimiter: Delimiter; lineEnd: string };
  /** What was assumed in reading it. */
  notes: Diagnostic[];
}

/** The corner of the matrices that we write. Under it, a name in quotes is kept to the letter. */
export const OWN_CORNER = 'from/to';

export function requireCellsWithin(cells: number, work: Work): void {
  if (cells > work.limits.tableCells) throw limitReached('tableCells', work.limits, 'The table is too large');
}

/** Removes what the eye cannot see, so that names that look alike are alike. */
export function cleanCell(text: string): string {
  if (!/[^ -~]|^ | $/.test(text)) return text;
  return text
    .replace(/[\u200b\u2060\ufeff]/g, '')
    .replaceAll('\u00a0', ' ')
    .trim()
    .normalize('NFC');
}
