import type { SparseRows } from '../../../model/chain';
import { largest, transpose } from '../../../model/rows';
import { type Dense, DENSE_COST } from '../linear/dense';
import { SMALLEST_PIVOT } from '../linear/dense-kernel';
import type { Effort } from '../linear/effort';
import type { Evidence } from '../linear/evidence';
import type { Eliminated, Solves } from '../linear/plain-gth';
import { returnBound } from '../linear/return-bound';
import { indexOfLargest, stiffness, type System } from '../linear/system';
import { WIDE_COST, wideGth } from '../linear/wide-gth';
import { ENTRY_COST, factor, type Factors } from './factor';
import { eliminationOrder, type Fronts, planFronts, singleFront } from './fronts';
import { undirected } from './graph';
import { minimumDegree } from './minimum-degree';
import { solveBalance, solveLeft, solveRight } from './substitute';

/** An order of elimination that has been found affordable. */
export interface Plan {
  fronts: Fronts;
  incoming?: SparseRows;
}

/** Up to this cost, any risk of underflow is met by starting again with wide exponents. */
const CHEAP_OPERATIONS = 2e8;
/** The largest error that underflow may be allowed to cause. */
const NEGLIGIBLE = 1e-40;
/** A system that takes more jumps than this to leave may overflow. */
const MOST_JUMPS = 1e200;
/** With fewer jumps than this, what underflows stays below anything that is reported with a time. */
const LONG_STAY = 1e15;

export function isDense({ size, rowStart }: System): boolean {
  return size <= 100 || rowStart[size] >= size ** 2 / 10;
}

/** Undefined if elimination would cost more than `operations` or store more than `entries` numbers. */
export function planElimination(
  system: System,
  operations: number,
  entries: number,
  effort: Effort,
): Plan | undefined {
  const plan = isDense(system)
    ? { fronts: singleFront(system.size) }
    : planSparse(system, operations, effort);
  if (!plan) return undefined;
  const { fronts } = plan;
  const fits = fronts.entries * (system.isClosed ? 1 : 2) <= entries;
  return fits && DENSE_COST * fronts.products + ENTRY_COST * fronts.entries <= operations ? plan : undefined;
}

function planSparse(system: System, operations: number, effort: Effort): Plan | undefined {
  const incoming = transpose(system);
  const graph = undirected(system, incoming);
  const ordering = minimumDegree(graph, operations / DENSE_COST, effort);
  return ordering && { fronts: planFronts(graph, ordering), incoming };
}

/**
 * GTH in doubles. Its only hazard is underflow, which changes a jump probability by less than
 * `SMALLEST_PIVOT` each time. The answer stands if there was none, or if the chain has no time scale
 * long enough for that to matter; otherwise it is worked out again with wide exponents.
 */
export class Elimination {
  private readonly fronts: Fronts;
  private readonly factors: Factors;

  constructor(
    private readonly system: System,
    { fronts, incoming }: Plan,
    dense: Dense,
    private readonly effort: Effort,
    private readonly evidence: Evidence,
  ) {
    this.fronts = fronts;
    this.factors = factor(system, incoming, fronts, dense, effort);
    evidence.methods.add(incoming ? 'sparse' : 'dense');
  }

  /** Of a closed system. It must be asked for before `dense` is used again. */
  stationary(): Float64Array {
    const { law, smallest } = solveBalance(this.factors);
    const jumps = () => returnBound(this.system, indexOfLargest(law), this.effort);
    return this.isSafe(smallest, jumps) ? law : this.startAgain().stationary();
  }

  /** Of a system with a way out. */
  solves(): Solves<Float64Array> {
    const { factors } = this;
    const jumps = largest(solveRight(factors, this.system.outflow));
    if (!(jumps < MOST_JUMPS && this.isSafe(1, () => jumps))) return this.startAgain();
    let again: Solves<Float64Array> | undefined;
    const checked = (side: 'left' | 'right', solve: typeof solveLeft) => (b: Float64Array) => {
      const result = solve(factors, b);
      return this.isInRange(result, jumps) ? result : (again ??= this.startAgain())[side](b);
    };
    return { left: checked('left', solveLeft), right: checked('right', solveRight) };
  }

  /** `smallest` is the least value that the factors multiply; `jumps` bounds the longest time scale. */
  private isSafe(smallest: number, jumps: () => number): boolean {
    const { factors } = this;
    return (
      Math.min(smallest, factors.smallest) * factors.smallest >= SMALLEST_PIVOT ||
      this.toleratesUnderflow(jumps)
    );
  }

  /** Substitution has hazards of its own: a long stay can follow an entry whose chance underflows. */
  private isInRange(result: Float64Array, jumps: number): boolean {
    if (!result.every(Number.isFinite)) return false;
    const mayMatter =
      jumps * stiffness(this.system) > LONG_STAY && result.some((value) => value < SMALLEST_PIVOT);
    return !mayMatter || this.toleratesUnderflow(() => jumps);
  }

  /** Only if starting again is costly, and the effect is negligible; it then joins the evidence. */
  private toleratesUnderflow(jumps: () => number): boolean {
    const { products } = this.fronts;
    if (WIDE_COST * products <= Math.min(CHEAP_OPERATIONS, this.effort.remaining)) return false;
    const error = SMALLEST_PIVOT * products * jumps() * stiffness(this.system);
    if (error <= NEGLIGIBLE) this.evidence.absoluteError += error;
    return error <= NEGLIGIBLE;
  }

  private startAgain(): Eliminated<Float64Array> {
    return wideGth(this.system, eliminationOrder(this.fronts), this.effort);
  }
}
