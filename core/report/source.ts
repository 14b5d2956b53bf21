import type { Series } from './pictures';

/** What is known of a source's memory. */
export interface SourceSummary {
  alphabet: string[];
  /** How many symbols back the next one can depend; absent if there is no bound. */
  depth?: number;
  /**
   * From depth 0 on: a lower bound on the chance that the latest `depth` symbols decide the next one,
   * whatever they are. Only the first depths are given.
   */
  continuity: number[];
  /** Whether those chances are proved to tend to 1, which both rules need. */
  continuous: boolean;
  /** Whether the condition of the regeneration rule holds. */
  regenerates: boolean;
  pictures?: {
    /** Parents come before their children; the first is the root. Large trees are cut short. */
    tree: ContextNode[];
    /** `continuity` against depth, further out. */
    continuity: Series;
    /** From `perfect` with the trie rule: the run's first samples. */
    traces?: TrieTrace[];
  };
}

/**
 * The pasts that end in some symbols. The update rule reads [0, 1) along a path from the root: a draw
 * between `start` and the last of `ends` is decided at this node, and a larger one needs an older symbol.
 */
export interface ContextNode {
  /** A position in the list; absent for the root. */
  parent?: number;
  /** The oldest of its symbols, as a position in the alphabet; absent for the root. */
  symbol?: number;
  /** All its symbols, oldest first, such as `0 1^5`; empty for the root. */
  context: string;
  /** For each symbol, the least chance that it comes next; at a leaf, the chance itself. */
  probabilities: number[];
  start: number;
  /** For each symbol, where its interval ends; it begins where the one before ends, or at `start`. */
  ends: number[];
  /** `leaf`: a context. `cut`: it has children, which are not listed. */
  kind: 'leaf' | 'inner' | 'cut';
}

/** How one symbol, at time 0, was found by going back one draw at a time. */
export interface TrieTrace {
  /** From the latest draw back; the last step's trie is pruned to its root, unless `skipped` follow. */
  steps: TrieStep[];
  /** Steps that came after these, and are not shown. */
  skipped: number;
  /** The symbol found, as a position in the alphabet. */
  symbol: number;
}

export interface TrieStep {
  /** The draw decides the symbol at this time: 0, then -1, and so on. */
  time: number;
  u: number;
  /** The symbol at `time`, as a function of the past before it. */
  rule: TrieNode[];
  /** The symbol at time 0 as a function of the same past: `rule` combined with the trie of the step before. */
  combined: TrieNode[];
}

/** Parents come before their children; the first is the root. */
export interface TrieNode {
  parent?: number;
  /** The symbols on the edge from the parent, oldest first, such as `0`, `1^40` or `0 1^k, k = 0..39`. */
  edge?: string;
  /** The resulting symbol, if it is the same for all pasts through this node. */
  label?: number;
  /** Pruning removes this node, since its parent has a label. */
  pruned?: true;
  /** It has children, which are not listed. */
  cut?: true;
}
