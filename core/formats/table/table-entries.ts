import { BoundedDiagnostics } from '../../bounded-diagnostics';
import { error, type TextEdit } from '../../diagnostics';
import type { Rational } from '../../model/rational';
import type { MatrixEditing, WrittenMatrix } from '../../model/written-matrix';
import { csvField } from '../../report/csv';
import { quoted } from '../../text';
import type { Work } from '../../work';
import { roundingOf } from '../grid/cell-number';
import type { Cells } from '../grid/cells';
import { exactValue, MOST_EXACT_ENTRIES, requireWithin } from '../written-chain';

type EntryFields = 'from' | 'to' | 'value' | 'rounding' | 'exact' | 'brokenRows' | 'entryRange';

const DATE = /^\d{1,4}[-./]\d\d?[-./]\d{1,4}$|^\d\d?[-. ]+\p{L}{3,4}\.?$|^\p{L}{3}[- ]\d\d?$/u;

function adviceFor(text: string): string {
  if (text.startsWith('='))
    return 'Open the file in a spreadsheet and save it, so that its formulas have values.';
  if (DATE.test(text)) return 'If a spreadsheet made a date of a fraction, type it again as =1/3.';
  return /^(#?n\/?a|nan|null|none)$/i.test(text)
    ? 'Write 0, or leave the cell blank, for no transition.'
    : '';
}

/** Collects the entries of a matrix from the cells that hold them. */
export class TableEntries {
  readonly found = new BoundedDiagnostics();
  readonly brokenRows = new Set<number>();
  private count = 0;
  private percentages = 0;
  private nonZeros = 0;
  private readonly from: Uint32Array;
  private readonly to: Uint32Array;
  private readonly row: Uint32Array;
  private readonly column: Uint32Array;
  private readonly value: Float64Array;

  constructor(
    private readonly cells: Cells,
    capacity: number,
    private readonly work: Work,
  ) {
    [this.from, this.to, this.row, this.column] = [0, 0, 0, 0].map(() => new Uint32Array(capacity));
    this.value = new Float64Array(capacity);
  }

  /** Whether the cells carry percent signs. */
  get isInPercent(): boolean {
    return 2 * this.percentages > this.nonZeros;
  }

  add(from: number, to: number, row: number, column: number): void {
    const { cells, count } = this;
    const text = cells.text(row, column);
    const value = text === '' ? 0 : cells.value(row, column);
    if (!Number.isFinite(value))
      return this.reject(from, row, column, `${quoted(text)} is not a finite number. ${adviceFor(text)}`);
    if (value !== 0) {
      cells.requireUnambiguous(row, column);
      requireWithin('transitions', ++this.nonZeros, this.work);
      if (text.endsWith('%')) this.percentages++;
    }
    this.from[count] = from;
    this.to[count] = to;
    this.row[count] = row;
    this.column[count] = column;
    this.value[count] = value;
    if (++this.count % 65536 === 0) this.work.checkpoint('Reading the table');
  }

  reject(from: number, row: number, column: number, message: string): void {
    this.brokenRows.add(from);
    this.found.addLazily('cell', () =>
      error('bad-number', message.trim(), this.cells.grid.cellRange(row, column)),
    );
  }

  fields(): Pick<WrittenMatrix, EntryFields> {
    const { cells, count, row, column, brokenRows } = this;
    const spelled = (entry: number) => cells.spelled(row[entry], column[entry]);
    const exact = Array.from({ length: count <= MOST_EXACT_ENTRIES ? count : 0 }, (_, at) =>
      exactValue(spelled(at)),
    );
    const isExact =
      exact.length === count && exact.every((fraction): fraction is Rational => fraction !== undefined);
    return {
      from: this.from.subarray(0, count),
      to: this.to.subarray(0, count),
      value: this.value.subarray(0, count),
      rounding: (entry) => roundingOf(spelled(entry)),
      exact: isExact ? exact : undefined,
      brokenRows,
      entryRange: (entry) => cells.grid.cellRange(row[entry], column[entry]),
    };
  }

  /**
   * Fixes write numbers as the table does. `absorbingRow` gives the cells of a new row, by column,
   * to go below the row `lastRow`.
   */
  editing(
    lastRow: number,
    absorbingRow: (state: number, diagonal: number) => Map<number, string | number>,
  ): MatrixEditing | undefined {
    const { grid, mark } = this.cells;
    if (!grid.text) return undefined;
    const { delimiter, lineEnd } = grid.text;
    const field = (text: string) => (text.includes(delimiter) && !text.startsWith('"') ? `"${text}"` : text);
    const formatNumber = (value: number) => {
      const text = this.isInPercent ? `${Number((100 * value).toPrecision(12))}%` : String(value);
      return field(mark === 'comma' ? text.replace('.', ',') : text);
    };
    const addAbsorbingRow = (state: number, diagonal: number): TextEdit[] => {
      const added = absorbingRow(state, diagonal);
      if (added.size === 0) return [];
      const texts = Array.from({ length: this.cells.width(lastRow) }, (_, column) => {
        const cell = added.get(column) ?? '';
        return typeof cell === 'number' ? formatNumber(cell) : field(csvField(cell));
      });
      const { endLine, endColumn } = grid.rowRange(lastRow);
      return [
        {
          range: { line: endLine, column: endColumn, endLine, endColumn },
          text: lineEnd + texts.join(delimiter),
        },
      ];
    };
    const entryText = (entry: number) => field(this.cells.text(this.row[entry], this.column[entry]));
    return { allowsRest: false, formatNumber, entryText, addAbsorbingRow };
  }
}
