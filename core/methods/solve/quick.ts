import type { Chain } from '../../model/chain';
import type { Work } from '../../work';
import { doubleAlgebra } from './algebra';
import { ifCheap } from './linear/effort';
import { Solver } from './linear/solver';
import { longRun } from './long-run';

/** About a fifth of a second. */
const QUICK_OPERATIONS = 2e8;
/** What the classes and one set-up of a solver cost for each state and transition. */
const SET_UP_OPERATIONS = 150;

/** The limit from the initial law, where that is cheap; the outcome depends on the chain alone. */
export function quickLongRun(chain: Chain, work: Work): Float64Array | undefined {
  return ifCheap(work, QUICK_OPERATIONS, (effort) => {
    effort.expect(SET_UP_OPERATIONS * (chain.size + chain.rowStart[chain.size]));
    return Float64Array.from(longRun(doubleAlgebra(chain, new Solver(effort))).limit);
  });
}
