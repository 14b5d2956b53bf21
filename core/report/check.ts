import type { Range } from '../diagnostics';

/** The shape of a chain whose states could be listed. */
export interface Structure {
  irreducible: boolean;
  /** With several closed classes, the least common multiple of their periods. 1 in a CTMC. */
  period: number;
  closedClasses: number;
  transientStates: number;
  absorbingStates: number;
  /** The sum of the column minima; of a CTMC, uniformised at its largest exit rate. */
  doeblin: number;
  /** 1 / `doeblin`: a bound on the mean coupling time, in steps. Left out when `doeblin` is 0. */
  doeblinBound?: number;
  /** Detailed balance holds in every closed class. */
  reversible: boolean;
  /** Columns sum as rows do, so the uniform law is stationary. */
  bistochastic: boolean;
  pictures?: ChainPictures;
}

/** One of the two: the graph of a small chain, the heat map of a larger one. */
export interface ChainPictures {
  graph?: StateGraph;
  heatMap?: HeatMap;
}

export interface StateGraph {
  nodes: StateNode[];
  /** Between positions in `nodes`. `value` is a probability or a rate; self-loops are included. */
  edges: { from: number; to: number; value: number }[];
}

export interface StateNode {
  state: string;
  /** Its closed class, counted from 0; left out for a transient state. */
  closedClass?: number;
  /** In the long run, from the initial law. */
  probability?: number;
  initial?: true;
  range?: Range;
}

/** The matrix, with its states cut into `bins` runs of `statesPerBin` (the last may be shorter). */
export interface HeatMap {
  bins: number;
  statesPerBin: number;
  /** The first state of each bin. */
  labels: string[];
  /** Row by row: the mean over a bin's states of their probability or rate into the other bin. */
  values: number[];
}
