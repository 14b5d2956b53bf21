/** The formatter. It changes only white space within lines, and the number of blank lines. */
import type { Range } from '../../diagnostics';
import { padded, widthOf } from '../../text';
import type { Declaration, MatrixRow, SyntaxTree } from '../syntax/tree';
import { type Line, linesOf, placeOf } from './lines';

const INDENT = '  ';
/** Statements are not lined up if that would make one wider than this. Matrices always are. */
const WIDEST_ALIGNED = 110;

/** A line cut into the cells that line up with those of its neighbours of the same `table`. */
interface Row {
  line: Line;
  table?: Declaration['kind'];
  cells: string[];
}

/** `tree` must be that of `text`, and free of syntax errors. */
export function formatMarkov(text: string, tree: SyntaxTree): string {
  const isBlank = (line: Line | undefined) => !line || (line.tokens.length === 0 && !line.comment);
  const lines = linesOf(text, tree).filter((line, at, all) => !isBlank(line) || !isBlank(all[at - 1]));
  if (isBlank(lines.at(-1))) lines.pop();
  const rows = lines.map(rowOf);
  const code = new Map(rows.map((row) => [row, joined(row, row.cells.filter(Boolean))]));
  for (const table of tablesOf(rows)) {
    const aligned = align(table);
    const fits = table[0].table === 'matrix' || aligned.every((line) => line.length <= WIDEST_ALIGNED);
    if (fits) table.forEach((row, at) => code.set(row, aligned[at]));
  }
  const lineEnd = /\r\n/.test(text) ? '\r\n' : '\n';
  return withComments(lines, [...code.values()])
    .map((line) => line + lineEnd)
    .join('');
}

function joined({ line }: Row, cells: string[], gap = ' '): string {
  return (INDENT.repeat(line.indent) + cells.join(gap)).trimEnd();
}

function rowOf(line: Line): Row {
  const { starts, tokens, spaces } = line;
  const isMatrixRow = starts !== undefined && 'entries' in starts;
  const cuts =
    starts &&
    (isMatrixRow ? matrixCuts(line, starts) : 'keyword' in starts ? statementCuts(line, starts) : undefined);
  const textOf = (from: number, to: number) =>
    tokens
      .slice(from, to)
      .map(({ text }, at) => (at > 0 && spaces[from + at] ? ` ${text}` : text))
      .join('');
  if (!cuts) return { line, cells: [textOf(0, tokens.length)] };
  // A column that this line lacks is an empty cell.
  const ends = [...cuts, tokens.length];
  for (let column = cuts.length - 1; column >= 0; column--)
    if (ends[column] < 0) ends[column] = ends[column + 1];
  const cells = ends.map((end, column) => textOf(ends[column - 1] ?? 0, end));
  return { line, table: isMatrixRow ? 'matrix' : (starts.kind as Declaration['kind']), cells };
}

function tokenFinder({ tokens }: Line): (range: Range) => number {
  const positions = new Map(tokens.map(({ range }, at) => [placeOf(range), at]));
  return (range) => positions.get(placeOf(range)) ?? -1;
}

function matrixCuts(line: Line, { entries, range }: MatrixRow): number[] | undefined {
  const find = tokenFinder(line);
  return range.line === range.endLine ? entries.map((entry) => find(entry.range)) : undefined;
}

/** Where each column after the first starts, as a position among the line's tokens; -1 if it is absent. */
function statementCuts(line: Line, statement: Declaration): number[] | undefined {
  if (statement.range.line !== statement.range.endLine) return undefined;
  const find = tokenFinder(line);
  const first = (text: string) => line.tokens.findIndex((token) => token.text === text);
  const wordBefore = (part?: { range: Range }) => (part ? find(part.range) - 1 : -1);
  switch (statement.kind) {
    case 'transition':
      return [first('->'), first(':')];
    case 'context':
      return [first(':')];
    case 'map':
      return [wordBefore(statement.weight), first('=')];
    case 'event': {
      const { rate, weight, when, name, indices } = statement;
      const head = Math.max(
        ...[name, indices.at(-1)?.over, rate, weight, when].map((part) => part?.range.endColumn ?? 0),
      );
      const body = line.tokens.findIndex(({ text, range }) => text === '{' && range.column >= head);
      const [intensity, guard] = [wordBefore(rate ?? weight), wordBefore(when)];
      return guard >= 0 && guard < intensity ? undefined : [intensity, guard, body];
    }
    default:
      return undefined;
  }
}

/** Runs of rows of one kind. Comments do not end a run; blank lines do, except in a matrix. */
function tablesOf(rows: Row[]): Row[][] {
  const tables: Row[][] = [];
  let current: Row[] = [];
  for (const row of rows) {
    const { tokens, comment } = row.line;
    if (tokens.length === 0 && (comment || current[0]?.table === 'matrix')) continue;
    if (row.table !== current[0]?.table) current = [];
    if (row.table && current.push(row) === 1) tables.push(current);
  }
  return tables;
}

function align(rows: Row[]): string[] {
  const isMatrix = rows[0].table === 'matrix';
  const count = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const lines = rows.map((): string[] => []);
  for (let column = 0; column < count; column++) {
    let cells = rows.map((row) => row.cells[column] ?? '');
    // Minus signs hang to the left, so that the digits line up.
    if (isMatrix && column > 0 && cells.some((cell) => cell.startsWith('-'))) {
      cells = cells.map((cell) => (cell.startsWith('-') ? cell : ` ${cell}`));
    }
    const width = cells.reduce((most, cell) => Math.max(most, widthOf(cell)), 0);
    if (width > 0) cells.forEach((cell, at) => lines[at].push(padded(cell, width)));
  }
  const hasCommas = rows.every(({ line: { starts } }) => starts && 'hasCommas' in starts && starts.hasCommas);
  return rows.map((row, at) => joined(row, lines[at], isMatrix && !hasCommas ? '  ' : ' '));
}

/** Comments at the ends of neighbouring lines start in one column. */
function withComments(lines: Line[], code: string[]): string[] {
  const isTrailing = (at: number) => at < lines.length && lines[at].comment !== undefined && code[at] !== '';
  let width = 0;
  return lines.map(({ comment, indent }, at) => {
    if (!comment) return code[at];
    if (!isTrailing(at)) return INDENT.repeat(indent) + comment;
    if (at === 0 || !isTrailing(at - 1)) {
      width = 0;
      for (let next = at; isTrailing(next); next++) width = Math.max(width, widthOf(code[next]));
    }
    return `${padded(code[at], width)}  ${comment}`;
  });
}
