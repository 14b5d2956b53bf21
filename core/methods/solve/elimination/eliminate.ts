import type { SparseRows } from '../../../model/chain';
import { largest, transpose } from '../../../model/rows';
import { type Dense, DENSE_COST } from '../linear/dense';
import { SMALLEST_PIVOT } from '../linear/dense-kernel';
import type { Effort } from '../linear/effort';
import type { Evidence } from '../linear/evidence';
import type { Solves } from '../linear/plain-gth';
import { returnBound } from '../linear/return-bound';
import { indexOfLargest, stiffness, type System } from '../linear/system';
import { WIDE_COST, wideGth } from '../linear/wide-gth';
import { ENTRY_COST, factor } from './factor';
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
export function eliminate(
  system: System,
  { fronts, incoming }: Plan,
  dense: Dense,
  effort: Effort,
  evidence: Evidence,
): Solves<Float64Array> {
  const factors = factor(system, incoming, fronts, dense, effort);
  evidence.methods.add(incoming ? 'sparse' : 'dense');
  const mayUnderflow = (smallest: number) => smallest * factors.smallest < SMALLEST_PIVOT;
  const isHarmless = (jumps: () => number): boolean => {
    if (WIDE_COST * fronts.products <= Math.min(CHEAP_OPERATIONS, effort.remaining)) return false;
    const error = SMALLEST_PIVOT * fronts.products * jumps() * stiffness(system);
    if (error <= NEGLIGIBLE) evidence.absoluteError += error;
    return error <= NEGLIGIBLE;
  };
  const startAgain = () => wideGth(system, eliminationOrder(fronts), effort);

  if (!system.isClosed) {
    const jumps = largest(solveRight(factors, system.outflow));
    const isSafe = jumps < 1e200 && (!mayUnderflow(factors.smallest) || isHarmless(() => jumps));
    if (!isSafe) return startAgain();
  }
  return {
    balance() {
      const { law, smallest } = solveBalance(factors);
      if (!mayUnderflow(Math.min(smallest, factors.smallest))) return law;
      return isHarmless(() => returnBound(system, indexOfLargest(law), effort))
        ? law
        : startAgain().balance();
    },
    left: (b) => solveLeft(factors, b),
    right: (b) => solveRight(factors, b),
  };
}
