import type { Range } from '../diagnostics';
import type { Variable } from './program';
import type { Rational } from './rational';

export type TimeKind = 'dtmc' | 'ctmc';

/**
 * Sparse rows: row `s` holds the entries `rowStart[s]` to `rowStart[s + 1] - 1`, with targets
 * ascending and distinct, and every value positive.
 */
export interface SparseRows {
  size: number;
  rowStart: Uint32Array;
  target: Uint32Array;
  value: Float64Array;
}

/**
 * A chain whose states are listed. In a DTMC the rows are probabilities, self-loops included, and
 * sum to 1 up to rounding. In a CTMC they are the off-diagonal rates: no diagonal is stored, and an
 * absorbing state has an empty row. Like every model, it is plain data that can cross threads.
 */
export interface Chain extends SparseRows {
  type: 'chain';
  kind: TimeKind;
  names: StateNames;
  initial: SparseLaw;
  rewards: ChainReward[];
  /** The file's own random maps; their weights sum to 1. */
  maps?: RandomMap[];
  /** `value` as fractions, entry for entry, where the chain is small and was written rationally. */
  exact?: Rational[];
  /** Kept for a Metropolis chain with a move too faint to store: its rows no longer give its law. */
  energies?: Float64Array;
  places?: ChainPlaces;
}

export type StateNames =
  { scheme: 'list'; names: string[] } | { scheme: 'index'; first: number } | PackedStates;

/** The states of an explored event model: state `s` is the `s`-th run of `wordsPerState` words. */
export interface PackedStates {
  scheme: 'packed';
  variables: Variable[];
  wordsPerState: number;
  words: Uint32Array;
  /** For each cell: its value is `low + stride * ((word >>> shift) & (2 ** bits - 1))`. */
  fields: { word: number; shift: number; bits: number; low: number; stride: number }[];
}

export interface SparseLaw {
  states: Uint32Array;
  probabilities: Float64Array;
}

export interface ChainReward {
  name: string;
  /** A boolean reward: its values are 0 and 1, and it names a set of states. */
  isSet: boolean;
  values: Float64Array;
  range?: Range;
}

export interface RandomMap {
  name: string;
  weight: number;
  image: Uint32Array;
  range?: Range;
}

/** Where a chain stands in its file. */
export interface ChainPlaces {
  /** Where to report what concerns the whole chain. */
  header: Range;
  /** Each state's row or first mention; left out for very large files. */
  states?: Range[];
}
