import type { Range, TextEdit } from '../diagnostics';
import type { ChainPlaces, StateNames, TimeKind } from './chain';
import type { Rational } from './rational';

/**
 * A square matrix as a file wrote it, before any check: entries in any order, repeats and signs
 * included. Readers build one; `checkMatrix` turns it into a chain's rows or says what is wrong.
 */
export interface WrittenMatrix {
  /** Undefined where the file does not say. */
  kind?: TimeKind;
  /**
   * What the diagonal of a CTMC means: `generator` is minus the exit rate; under `ignored` (lists of
   * rates) an entry there is a self-loop, which changes nothing.
   */
  diagonal: 'generator' | 'ignored';
  size: number;
  names: StateNames;
  from: Uint32Array;
  to: Uint32Array;
  value: Float64Array;
  /** How far each entry may be from what was meant: half a unit in its last written digit, or 0. */
  rounding: (entry: number) => number;
  /** Each entry as a fraction, for small matrices written rationally. */
  exact?: Rational[];
  /** Rows with an entry that could not be read: already reported, so their sums are not judged. */
  brokenRows?: ReadonlySet<number>;
  /** States that a table names but gives no row. Even in a CTMC they are not taken to be absorbing. */
  missingRows?: ReadonlySet<number>;
  /** In the formats of model checkers, a state with no transition stays put, with a warning. */
  fixesDeadlocks?: boolean;
  places: ChainPlaces;
  entryRange: (entry: number) => Range;
  rowRange: (state: number) => Range;
  /** How fixes may rewrite an entry in place; absent where the file cannot be edited as text. */
  editing?: MatrixEditing;
}

export interface MatrixEditing {
  allowsRest: boolean;
  formatNumber: (value: number) => string;
  /** An entry as it was typed, so that transposing can move it unchanged. */
  entryText?: (entry: number) => string;
  /** Adds a row, or a transition, for a state with no diagonal entry to overwrite. */
  addAbsorbingRow?: (state: number, diagonal: number) => TextEdit[];
}
