import { NONE } from '../linear/buckets';
import { FLOOR, type Level, sweep } from './level';

/** Two states may be paired if the flow between them is at least this share of the largest into one. */
const STRONG = 0.3;
/** Piecewise constant corrections fall short on smooth errors, so they are stretched by this share. */
const STRETCH = 0.4;

/**
 * Multilevel aggregation (Horton and Leutenegger, 1994). States joined by heavy flows are lumped, the
 * lumped chain is improved in the same way, and each lump is rescaled to agree with it. Nothing is
 * subtracted, so regions that exchange almost no flow still get their right shares.
 */
export class Hierarchy {
  private readonly lumping?: Lumping;
  private readonly coarser?: Hierarchy;
  private readonly repeats: number = 0;
  /** Of one cycle, in entries read. */
  readonly cost: number;

  constructor(private readonly level: Level) {
    const entries = ({ incoming }: Level) => incoming.rowStart[incoming.size] + 2 * incoming.size;
    this.cost = 3 * entries(level);
    if (level.incoming.size <= 4) return;
    const pairs = pairUp(level);
    const fours = pairUp(new Lumping(level, pairs).lumped());
    if (fours.count === 1) return;
    this.lumping = new Lumping(level, {
      count: fours.count,
      lumpOf: pairs.lumpOf.map((pair) => fours.lumpOf[pair]),
    });
    this.coarser = new Hierarchy(this.lumping.lumped());
    this.repeats = this.coarser.cost <= 2 * this.cost ? 2 : 1;
    this.cost += this.repeats * this.coarser.cost;
  }

  cycle(): void {
    const { level, lumping, coarser } = this;
    sweep(level, -1);
    if (lumping && coarser) {
      lumping.lumped();
      for (let repeat = 0; repeat < this.repeats; repeat++) coarser.cycle();
      lumping.correct();
    }
    sweep(level, 1);
  }
}

interface Partition {
  count: number;
  lumpOf: Int32Array;
}

/** Pairs each state with a free one that feeds it heavily; failing that, it joins its heaviest feeder. */
function pairUp({ incoming, visits }: Level): Partition {
  const { size, rowStart, target, value } = incoming;
  const lumpOf = new Int32Array(size).fill(NONE);
  let count = 0;
  for (let state = 0; state < size; state++) {
    if (lumpOf[state] !== NONE) continue;
    let [heaviest, heaviestFlow, free, freeFlow] = [state, -1, state, -1];
    for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++) {
      const from = target[entry];
      const flow = visits[from] * value[entry];
      if (flow > heaviestFlow) {
        heaviest = from;
        heaviestFlow = flow;
      }
      if (flow > freeFlow && lumpOf[from] === NONE) {
        free = from;
        freeFlow = flow;
      }
    }
    if (freeFlow >= STRONG * heaviestFlow) lumpOf[state] = lumpOf[free] = count++;
    else lumpOf[state] = lumpOf[heaviest];
  }
  return { count, lumpOf };
}

/** Passes between a level and the chain of its lumps. */
class Lumping {
  private readonly coarse: Level;
  private readonly lumpOf: Int32Array;
  /** The coarse entry that each fine entry adds to; a spare one at the end for moves within a lump. */
  private readonly entryOf: Uint32Array;
  /** Each lump's outflow when the coarse chain was last formed. */
  private readonly outflow: Float64Array;

  constructor(
    private readonly fine: Level,
    { count, lumpOf }: Partition,
  ) {
    const { size, rowStart, target } = fine.incoming;
    const firstMember = new Int32Array(count).fill(NONE);
    const nextMember = new Int32Array(size);
    for (let state = size - 1; state >= 0; state--) {
      nextMember[state] = firstMember[lumpOf[state]];
      firstMember[lumpOf[state]] = state;
    }
    const entryOf = new Uint32Array(rowStart[size]);
    const sources = new Uint32Array(rowStart[size]);
    const coarseStart = new Uint32Array(count + 1);
    const entryFrom = new Int32Array(count).fill(NONE);
    let entries = 0;
    for (let lump = 0; lump < count; lump++) {
      for (let state = firstMember[lump]; state !== NONE; state = nextMember[state])
        for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++) {
          const from = lumpOf[target[entry]];
          if (from !== lump && entryFrom[from] < coarseStart[lump])
            sources[(entryFrom[from] = entries++)] = from;
          entryOf[entry] = from === lump ? entryOf.length : entryFrom[from];
        }
      coarseStart[lump + 1] = entries;
    }
    for (let entry = 0; entry < entryOf.length; entry++) entryOf[entry] = Math.min(entryOf[entry], entries);
    this.entryOf = entryOf;
    this.lumpOf = lumpOf;
    this.outflow = new Float64Array(count);
    this.coarse = {
      incoming: {
        size: count,
        rowStart: coarseStart,
        target: sources.slice(0, entries),
        value: new Float64Array(entries + 1),
      },
      visits: new Float64Array(count),
    };
  }

  /** Forms the jump chain of the lumps from the current flows between them. */
  lumped(): Level {
    const { entryOf, outflow, coarse } = this;
    const { visits, incoming } = this.fine;
    const { target, value } = incoming;
    const { target: source, value: flow } = coarse.incoming;
    flow.fill(FLOOR * 1e-10);
    for (let entry = 0; entry < entryOf.length; entry++)
      flow[entryOf[entry]] += visits[target[entry]] * value[entry];
    outflow.fill(0);
    for (let entry = 0; entry < source.length; entry++) outflow[source[entry]] += flow[entry];
    for (let entry = 0; entry < source.length; entry++) flow[entry] /= outflow[source[entry]];
    coarse.visits.set(outflow);
    return coarse;
  }

  /** Rescales each lump by the change in its visits, keeping the total. */
  correct(): void {
    const { lumpOf, outflow } = this;
    const { visits } = this.fine;
    const factor = this.coarse.visits;
    for (let lump = 0; lump < factor.length; lump++) factor[lump] /= outflow[lump];
    let [before, after] = [0, 0];
    for (let state = 0; state < visits.length; state++) {
      before += visits[state];
      after += visits[state] * factor[lumpOf[state]];
    }
    for (let lump = 0; lump < factor.length; lump++) {
      const ratio = (factor[lump] * before) / after;
      factor[lump] = ratio * (1 + (2 * STRETCH * (ratio - 1)) / (ratio + 1));
    }
    for (let state = 0; state < visits.length; state++) visits[state] *= factor[lumpOf[state]];
  }
}
