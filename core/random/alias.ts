/**
 * Walker's alias method, built in linear time after Vose (1991). [0, 1) is cut into equal slots; a
 * draw in the first `keep[i]` of slot `i` gives outcome `i`, and one in the rest gives `alias[i]`.
 * An outcome of weight 0 has `keep` 0 and is no slot's alias, so no draw can land on it.
 */
export interface AliasTable {
  keep: Float64Array;
  alias: Uint32Array;
}

/** Builds one table after another in the same arrays, as for the rows of a chain. */
export class AliasBuilder implements AliasTable {
  readonly keep: Float64Array;
  readonly alias: Uint32Array;
  /** Two stacks: outcomes that underfill their slot from the front, the others from the back. */
  private readonly pending: Uint32Array;

  constructor(private readonly capacity: number) {
    this.keep = new Float64Array(capacity);
    this.alias = new Uint32Array(capacity);
    this.pending = new Uint32Array(capacity);
  }

  /**
   * Fills the first `count` slots from the weights that begin at `start`, of which one at least is
   * positive. Outcome 0 is the last to give weight away, so it keeps as much of its slot as it can.
   */
  build(weights: ArrayLike<number>, start: number, count: number): void {
    const { keep, alias, pending, capacity } = this;
    let total = 0;
    let heaviest = 0;
    for (let i = 0; i < count; i++) {
      total += weights[start + i];
      if (weights[start + i] > weights[start + heaviest]) heaviest = i;
    }
    let lightEnd = 0;
    let heavyStart = capacity;
    for (let i = 0; i < count; i++) {
      keep[i] = (weights[start + i] / total) * count;
      alias[i] = i;
      if (keep[i] < 1) pending[lightEnd++] = i;
      else pending[--heavyStart] = i;
    }
    while (lightEnd > 0 && heavyStart < capacity) {
      const light = pending[--lightEnd];
      const heavy = pending[heavyStart];
      alias[light] = heavy;
      keep[heavy] -= 1 - keep[light];
      if (keep[heavy] < 1) pending[lightEnd++] = pending[heavyStart++];
    }
    // What is left misses a full slot by rounding alone.
    while (heavyStart < capacity) keep[pending[heavyStart++]] = 1;
    while (lightEnd > 0) {
      const light = pending[--lightEnd];
      if (weights[start + light] > 0) keep[light] = 1;
      else alias[light] = heaviest;
    }
  }
}

export function aliasTable(weights: ArrayLike<number>): AliasTable {
  const builder = new AliasBuilder(weights.length);
  builder.build(weights, 0, weights.length);
  return { keep: builder.keep, alias: builder.alias };
}
