export type Technique =
  'dense' | 'sparse' | 'sweeps' | 'aggregation' | 'steps' | 'uniformisation' | 'squaring' | 'target';

/** What was done to solve a question's linear systems, and how far the results can be off. */
export class Evidence {
  readonly methods = new Set<Technique>();
  /** Proved bounds, added up over the systems; rounding in elimination is not counted. */
  relativeError = 0;
  absoluteError = 0;
  /** A law over time came so near its limit that the rest of the time was skipped. */
  hasSettled = false;
}
