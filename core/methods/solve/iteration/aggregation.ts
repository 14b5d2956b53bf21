import { NONE } from '../linear/buckets';
import type { Level, Workspace } from './level';

/** Two states may be paired if the flow between them is at least this share of the largest into one. */
const STRONG = 0.2;
/** The chance of leaving at a jump, below which a pair is a region in its own right. */
const SELDOM_LEFT = 0.2;
/** Corrections that are constant on lumps fall short on smooth errors, so they are stretched by this share. */
const STRETCH = 0.5;
/** A coarser level is cycled twice if once costs no more than this many times the work on the finer. */
const REPEAT_COST = 1.5;
/** Keeps every lump joined to its neighbours when flows underflow. */
const SMALLEST_FLOW = 1e-300;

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

  /** It takes over the memory of any earlier hierarchy in the workspace. A bold one stretches. */
  constructor(
    private readonly workspace: Workspace,
    private readonly level: Level,
    private readonly isBold: boolean,
    depth = 0,
  ) {
    const { size, rowStart } = level.incoming;
    this.cost = 3 * (rowStart[size] + 2 * size);
    const pairs = pairUp(level);
    if (pairs.count === 1) return;
    // The pairs are needed only to find the lumps, which then take their memory.
    const name = `depth ${depth}`;
    const pairing = new Lumping(workspace, name, level, pairs);
    const paired = pairing.lumped();
    const mass = pairing.mass();
    // Sweeps do not see the pairs. One that is seldom left needs a correction of its own, so it is kept.
    const fours = pairUp(paired, (pair) => paired.visits[pair] < SELDOM_LEFT * mass[pair]);
    const lumps =
      fours.count === 1
        ? pairs
        : { count: fours.count, lumpOf: pairs.lumpOf.map((pair) => fours.lumpOf[pair]) };
    this.lumping = new Lumping(workspace, name, level, lumps);
    this.coarser = new Hierarchy(workspace, this.lumping.lumped(), isBold, depth + 1);
    this.repeats = this.coarser.cost <= REPEAT_COST * this.cost ? 2 : 1;
    this.cost += this.repeats * this.coarser.cost;
  }

  cycle(): void {
    const { workspace, level, lumping, coarser, repeats } = this;
    workspace.sweep(level, -1);
    if (lumping && coarser) {
      lumping.lumped();
      for (let repeat = 0; repeat < repeats; repeat++) coarser.cycle();
      // Without the second cycle to damp them, stretches would compound from level to level.
      lumping.correct(this.isBold && repeats > 1 ? STRETCH : 0);
    }
    workspace.sweep(level, 1);
  }
}

interface Partition {
  count: number;
  lumpOf: Int32Array;
}

/** Pairs each state with a free one that feeds it heavily; failing that, it joins its heaviest feeder. */
function pairUp({ incoming, visits }: Level, staysApart?: (state: number) => boolean): Partition {
  const { size, rowStart, target, value } = incoming;
  const lumpOf = new Int32Array(size).fill(NONE);
  // Joining a state that has itself joined would let lumps grow into long chains.
  const hasJoined = new Uint8Array(size);
  let count = 0;
  for (let state = 0; state < size; state++) {
    if (lumpOf[state] !== NONE) continue;
    if (staysApart?.(state)) {
      lumpOf[state] = count++;
      continue;
    }
    let heaviest = target[rowStart[state]];
    let free = NONE;
    let [heaviestFlow, freeFlow] = [0, -1];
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
    else if (hasJoined[heaviest]) lumpOf[state] = count++;
    else [lumpOf[state], hasJoined[state]] = [lumpOf[heaviest], 1];
  }
  return { count, lumpOf };
}

/** Passes between a level and the chain of its lumps. */
class Lumping {
  private readonly coarse: Level;
  private readonly lumpOf: Uint32Array;
  /** The coarse entry that each fine entry adds to; the spare one for moves within a lump. */
  private readonly entryOf: Uint32Array;
  /** One over each lump's outflow when the coarse chain was last formed. */
  private readonly perOutflow: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    name: string,
    private readonly fine: Level,
    { count, lumpOf }: Partition,
  ) {
    const { size, rowStart, target } = fine.incoming;
    const firstMember = new Int32Array(count).fill(NONE);
    const nextMember = workspace.array('members', Int32Array, size);
    for (let state = size - 1; state >= 0; state--) {
      nextMember[state] = firstMember[lumpOf[state]];
      firstMember[lumpOf[state]] = state;
    }
    const entryOf = workspace.array(`${name} entries`, Uint32Array, rowStart[size]);
    // The number of entries is not known yet; the level is asked for again once it is.
    const { rowStart: coarseStart, target: sources } = workspace.level(name, count, rowStart[size]).incoming;
    const entryFrom = new Int32Array(count).fill(NONE);
    let entries = (coarseStart[0] = 0);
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
    for (let entry = 0; entry < entryOf.length; entry++)
      if (entryOf[entry] > entries) entryOf[entry] = entries;
    this.entryOf = entryOf;
    this.lumpOf = workspace.array(`${name} lumps`, Uint32Array, size);
    this.lumpOf.set(lumpOf);
    this.perOutflow = workspace.array(`${name} outflow`, Float64Array, count);
    this.coarse = workspace.level(name, count, entries);
  }

  /** Forms the jump chain of the lumps from the current flows between them. */
  lumped(): Level {
    const { workspace, coarse, perOutflow } = this;
    const { target: source, value: flow } = coarse.incoming;
    workspace.addFlows(flow.fill(SMALLEST_FLOW), this.entryOf, this.fine);
    workspace.addValues(coarse.visits.fill(0), source, flow);
    for (let lump = 0; lump < perOutflow.length; lump++) perOutflow[lump] = 1 / coarse.visits[lump];
    workspace.scaleValues(perOutflow, source, flow);
    return coarse;
  }

  /** The visits to each lump's members; valid until the next call on any level. */
  mass(): Float64Array {
    const mass = this.workspace.array('mass', Float64Array, this.perOutflow.length).fill(0);
    this.workspace.addValues(mass, this.lumpOf, this.fine.visits);
    return mass;
  }

  /** Rescales each lump by the change in its visits, keeping the total. */
  correct(stretch: number): void {
    const { workspace, lumpOf, fine, coarse } = this;
    const factor = coarse.visits;
    const mass = this.mass();
    let [before, after] = [0, 0];
    for (let lump = 0; lump < factor.length; lump++) {
      before += mass[lump];
      after += mass[lump] * (factor[lump] *= this.perOutflow[lump]);
    }
    const keepTotal = before / after;
    for (let lump = 0; lump < factor.length; lump++) {
      const ratio = factor[lump] * keepTotal;
      factor[lump] = ratio * (1 + stretch * ((2 * (ratio - 1)) / (ratio + 1)));
    }
    workspace.scaleValues(factor, lumpOf, fine.visits);
  }
}
