import { Refusal } from '../../diagnostics';
import type { Work } from '../../work';
import type { GridOptions } from '../read-options';
import { type DecimalMark, isTwoFaced, markShownBy, spellNumber, valueOf } from './cell-number';
import type { Grid } from './grid';

function marksShown(grid: Grid): DecimalMark {
  const shown = { point: 0, comma: 0, either: 0 };
  for (const row of grid.rows) {
    for (const cell of row) shown[markShownBy(cell) ?? 'either']++;
    if (shown.point + shown.comma > 1000) break;
  }
  return shown.comma > shown.point ? 'comma' : shown.point > 0 ? 'point' : 'either';
}

/** A grid with its numbers read. A cell beyond the end of its row is blank. */
export class Cells {
  readonly mark: DecimalMark;
  private readonly values: Float64Array;
  private readonly rowStart: Uint32Array;

  constructor(
    readonly grid: Grid,
    private readonly options: GridOptions & { normalize?: boolean },
    work: Work,
  ) {
    const { rows } = grid;
    this.mark = options.decimal ?? marksShown(grid);
    this.rowStart = new Uint32Array(rows.length + 1);
    rows.forEach((row, at) => (this.rowStart[at + 1] = this.rowStart[at] + row.length));
    this.values = new Float64Array(this.rowStart[rows.length]);
    let next = 0;
    for (const row of rows) {
      for (const cell of row) {
        const spelled = spellNumber(cell, this.mark);
        this.values[next] = spelled === undefined ? NaN : valueOf(spelled);
        if (++next % 65536 === 0) work.checkpoint('Reading numbers', next / this.values.length);
      }
    }
  }

  width(row: number): number {
    return this.grid.rows[row].length;
  }

  text(row: number, column: number): string {
    return this.grid.rows.at(row)?.[column] ?? '';
  }

  /** NaN for a blank or for text. */
  value(row: number, column: number): number {
    return column >= 0 && column < this.width(row) ? this.values[this.rowStart[row] + column] : NaN;
  }

  isNumber(row: number, column: number): boolean {
    return !Number.isNaN(this.value(row, column));
  }

  isText(row: number, column: number): boolean {
    return !this.isNumber(row, column) && this.text(row, column) !== '';
  }

  /** The cell's number in plain spelling; a blank is 0. */
  spelled(row: number, column: number): string {
    return spellNumber(this.text(row, column), this.mark) ?? '0';
  }

  /** Refuses a number that could be a decimal or thousands, when no other cell tells which. */
  requireUnambiguous(row: number, column: number): void {
    const text = this.text(row, column);
    if (this.mark !== 'either' || !isTwoFaced(text)) return;
    const hasComma = text.includes(',');
    // A point is likely to group thousands only between semicolons, or in counts.
    const delimiter = this.grid.text?.delimiter;
    if (!hasComma && delimiter !== ';' && !(delimiter === '\t' && this.options.normalize)) return;
    const [small, large] = [text.replace(',', '.'), text.replace(/[.,]/, '')];
    const [forSmall, forLarge] = hasComma ? ['comma', 'point'] : ['point', 'comma'];
    const message = `'${text}' could be ${small} (use --decimal ${forSmall}) or ${large} (use --decimal ${forLarge}).`;
    throw new Refusal('bad-number', message, this.grid.cellRange(row, column));
  }
}
