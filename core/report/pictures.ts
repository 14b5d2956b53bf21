/** Shapes that several methods' pictures share. */
import type { Variable } from '../model/program';

/** Points of a curve, with a band where `low` and `high` are given. */
export interface Series {
  name: string;
  x: number[];
  y: number[];
  low?: number[];
  high?: number[];
}

/** Bin `i` covers `edges[i]` up to, but not including, `edges[i + 1]`. */
export interface Histogram {
  edges: number[];
  counts: number[];
}

/** One array variable of an event model, in one state. */
export interface Configuration {
  variable: string;
  /** A `graph` is a square boolean array of edges; a `lattice` is any other array. */
  view: 'lattice' | 'graph';
  rows: number;
  columns: number;
  /** The values that the first and the last level stand for. */
  low: number;
  high: number;
  /** How many levels there are, at most 36. */
  levels: number;
  /** Row by row, a character for each cell: its level in base 36, or `?` where it is undecided. */
  cells: string;
  /** Set when the array is larger than is shown, which is then its top left corner. */
  cropped?: true;
}

const LONGEST_SIDE = 256;

/** `valueAt` takes a cell's position in the state, and gives undefined where it is undecided. */
export function configurationOf(
  variable: Variable,
  view: Configuration['view'],
  valueAt: (cell: number) => number | undefined,
  longestSide = LONGEST_SIDE,
): Configuration {
  const width = variable.shape.at(-1) ?? 1;
  const rows = Math.min(variable.cellCount / width, longestSide);
  const columns = Math.min(width, longestSide);
  const values = Array.from({ length: rows * columns }, (_, i) =>
    valueAt(variable.offset + Math.floor(i / columns) * width + (i % columns)),
  );
  const known = values.filter((value) => value !== undefined);
  const low = Number.isFinite(variable.low) ? variable.low : known.reduce((a, b) => Math.min(a, b), 0);
  const high = Number.isFinite(variable.high) ? variable.high : known.reduce((a, b) => Math.max(a, b), low);
  const levels = Math.min(36, high - low + 1);
  const level = (value: number): number => Math.round(((value - low) / (high - low || 1)) * (levels - 1));
  return {
    variable: variable.name,
    view,
    rows,
    columns,
    low,
    high,
    levels,
    cells: values.map((value) => (value === undefined ? '?' : level(value).toString(36))).join(''),
    ...(rows * columns < variable.cellCount && { cropped: true }),
  };
}

/** Five digits are more than a picture can show, and keep reports small. */
export function forPicture(value: number): number {
  return Number(value.toPrecision(5));
}
