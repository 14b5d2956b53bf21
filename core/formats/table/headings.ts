import type { Cells } from '../grid/cells';
import { OWN_CORNER } from '../grid/grid';
import { countShared, isTotal, nameTest } from './names';
import {
  areCounting,
  areDistinct,
  areIndices,
  balance,
  columnsWhere,
  filledIn,
  mostOf,
  numbersIn,
  SAMPLE,
} from './survey';

export interface Header {
  row: number;
  /** How far the header stands to the left of its columns, as when it has no corner cell. */
  shift: number;
}

/** Where the names of a matrix's states stand, if anywhere. */
export interface Headings {
  header?: Header;
  labelColumn?: number;
  /** The labels stand to the right of the numbers. */
  areLabelsLast?: boolean;
}

/** `filled` are the rows that hold anything, and `data` those that are mostly numbers. */
export function findHeadings(cells: Cells, filled: number[], data: number[]): Headings {
  if (cells.text(0, 0) === OWN_CORNER) return { header: { row: 0, shift: 0 }, labelColumn: 0 };
  const finder = new HeadingFinder(cells, filled, data);
  return (
    finder.withLabelsLast(filled) ??
    finder.underTextHeader(filled) ??
    finder.underNumericHeader() ??
    finder.withoutHeader()
  );
}

class HeadingFinder {
  /** The columns that hold numbers, other than totals. */
  private readonly columns: number[];
  /** One past the last column that holds numbers. */
  private readonly width: number;
  private readonly textColumn?: number;

  constructor(
    private readonly cells: Cells,
    filled: number[],
    private readonly data: number[],
  ) {
    const numeric = columnsWhere(cells, data, (row, column) => cells.isNumber(row, column));
    // A column of names may follow an index, but no more; numbers must follow it.
    const isLeading = (column: number) => column < (numeric[2] ?? Infinity) && column < (numeric.at(-1) ?? 0);
    const sample = data.slice(0, SAMPLE);
    this.textColumn = columnsWhere(
      cells,
      sample,
      (row, column) => isLeading(column) && cells.isText(row, column),
    )
      .filter((column) => mostOf(sample, (row) => cells.isText(row, column)))
      .findLast((column) => new Set(this.down(sample, column)).size > 1 || sample.length === 1);
    this.width = (numeric.at(-1) ?? 0) + 1;
    const hasTotals = filled.some((row) => row <= data[0] && isTotal(cells.text(row, this.width - 1)));
    this.columns = numeric
      .slice(0, hasTotals && numeric.length > 2 ? -1 : undefined)
      .filter((column) => column > (this.textColumn ?? -1));
  }

  withLabelsLast(filled: number[]): Headings | undefined {
    const row = filled.findLast((other) => other < this.data[0]);
    if (row === undefined || this.textColumn !== undefined) return undefined;
    const labelColumn = this.width;
    const shared = countShared(this.down(this.data, labelColumn), this.cells.grid.rows[row]);
    return shared > 1 ? { header: { row, shift: 0 }, labelColumn, areLabelsLast: true } : undefined;
  }

  underTextHeader(filled: number[]): Headings | undefined {
    const { cells, data } = this;
    const labels = this.down(data, this.textColumn ?? this.columns[0]);
    const firstSolid = data.find((row) => numbersIn(cells, row) > 1) ?? data[data.length - 1];
    const isData = new Set(data.slice(0, SAMPLE));
    const isLabel = nameTest(labels);
    const [best] = filled
      .slice(0, SAMPLE)
      .filter((row) => !isData.has(row) && row < data[data.length - 1] && filledIn(cells, row) > 1)
      .map((row) => {
        const titles = new Set(cells.grid.rows[row].slice(Number(this.textColumn !== undefined)));
        const shared = [...titles].filter((title) => /\D/.test(title) && isLabel(title)).length;
        return { row, shared, size: titles.size };
      })
      .filter(({ row, shared }) => row < firstSolid || shared > 1)
      .sort((a, b) => b.shared - a.shared || b.size - a.size || b.row - a.row);
    if (!best) return undefined;
    const headings = this.under(best.row);
    return best.shared > 0 || this.spansColumns(headings.header) ? headings : undefined;
  }

  /** Numbers head the columns only where that makes more sense than reading them as a row. */
  underNumericHeader(): Headings | undefined {
    const { cells, columns, textColumn, data } = this;
    const [top, ...body] = data;
    if (body.length === 0) return undefined;
    const headings = this.under(top);
    const { header, labelColumn } = headings;
    const inner = columns.filter((column) => column !== labelColumn);
    const titles = this.across(header, inner);
    // The last column may be totals with no title.
    const named = titles.slice(0, Math.max(body.length, titles.length - 1));
    if (!areDistinct(named)) return undefined;
    const fits = body.length > 1 && body.length === inner.length && areCounting(titles);
    if (labelColumn === undefined) return fits ? headings : undefined;

    const labels = this.down(body, labelColumn);
    const isShared = 2 * countShared(labels, titles) > Math.min(labels.length, titles.length);
    const hasNoCorner = header.shift > 0 || cells.text(top, labelColumn) === '';
    if (textColumn !== undefined)
      return fits || hasNoCorner || (isShared && data.length !== columns.length) ? headings : undefined;
    if (!isShared && !fits) return undefined;
    if (header.shift > 0 || cells.isText(top, labelColumn)) return headings;

    // Any symmetric matrix shares its first row with its first column, so that alone proves nothing.
    const [asBody, asWhole] = [balance(cells, body, inner), balance(cells, data, columns)];
    const isOnlyBodyBalanced = asBody === 1 && asWhole < 1;
    const areIndexed = areIndices(labels) && areIndices(named);
    const areOrdered = areCounting(labels) && areCounting(named);
    const isLikelier = hasNoCorner
      ? isOnlyBodyBalanced || (asWhole < 1 && areIndexed) || (asWhole === 0 && areOrdered)
      : isOnlyBodyBalanced && areOrdered && asWhole < 0.5;
    return isLikelier && body.length > 1 ? headings : undefined;
  }

  withoutHeader(): Headings {
    return { labelColumn: this.textColumn ?? (this.hasIndex(this.data) ? this.columns[0] : undefined) };
  }

  /** The headings, given that `row` is the header. */
  private under(row: number): Headings & { header: Header } {
    const { cells, columns, textColumn } = this;
    const body = this.data.filter((other) => other > row);
    const first = textColumn ?? columns[0];
    const labels = this.down(body, first);
    const titles = cells.grid.rows[row].filter(Boolean);
    const corner = cells.text(row, first);
    const shared = countShared(labels, titles);
    const cornerIsState = nameTest(labels)(corner);

    const shortfall = this.width - cells.grid.rows[row].findLastIndex(Boolean) - 1;
    const isSpaced = cells.grid.text?.delimiter === ' ';
    const lacksCorner = shortfall === 1 && cells.width(row) < cells.width(body[0]) && corner !== '';
    const isShifted = lacksCorner && (isSpaced || cornerIsState || shared === 0);
    const shift = isShifted ? 1 : isSpaced && shortfall < 0 && shared > 1 ? shortfall : 0;
    if (textColumn !== undefined) return { header: { row, shift }, labelColumn: textColumn };

    const isSquare = body.length === columns.length;
    const hasLabels =
      areDistinct(labels) &&
      (corner === '' ||
        (isShifted && (shared > 0 || areCounting(labels))) ||
        (!isSquare && shared > 1) ||
        this.hasIndex(body) ||
        this.hasOddName(body));
    return hasLabels ? { header: { row, shift }, labelColumn: first } : { header: { row, shift: 0 } };
  }

  /** Whether the first column counts the rows, and is one column too many. */
  private hasIndex(rows: number[]): boolean {
    const { cells, columns } = this;
    const labels = this.down(rows, columns[0]);
    const span = (columns.at(-1) ?? 0) - columns[0] + 1;
    const isOneOver =
      columns.length === rows.length + 1 ||
      (span === rows.length + 1 && rows.length > 2 && areIndices(labels));
    if (!areCounting(labels) || (!isOneOver && columns.length <= rows.length)) return false;
    const [whole, rest] = [balance(cells, rows, columns), balance(cells, rows, columns.slice(1))];
    return rest > whole || (isOneOver && (whole < 1 || rest === 1));
  }

  /** As in the labels 0, 1, 2+. */
  private hasOddName(rows: number[]): boolean {
    return this.columns.length > rows.length && rows.some((row) => this.cells.isText(row, this.columns[0]));
  }

  /** A line of words that is far too short, or that white space cut at random, is a title. */
  private spansColumns(header: Header): boolean {
    const covered = this.across(header, this.columns).filter(Boolean).length;
    if (this.cells.grid.text?.delimiter !== ' ') return 2 * covered > this.columns.length;
    return this.cells.width(header.row) + header.shift === this.width;
  }

  private down(rows: readonly number[], column: number): string[] {
    return rows.map((row) => this.cells.text(row, column));
  }

  private across({ row, shift }: Header, columns: readonly number[]): string[] {
    return columns.map((column) => this.cells.text(row, column - shift));
  }
}
