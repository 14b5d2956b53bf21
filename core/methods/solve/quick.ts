/** Exact answers where they are cheap, to stand beside other results. Each depends on its arguments alone. */
import type { Chain } from '../../model/chain';
import type { Rational } from '../../model/rational';
import { numeric } from '../../report/report';
import type { Work } from '../../work';
import { type Algebra, doubleAlgebra } from './algebra';
import { untilPart } from './answers/until';
import { inFractions } from './fractions';
import { ifCheap, type Solver } from './linear/solver';
import { longRun } from './long-run';
import { burnInOf, mixes, mixingClock } from './time/mixing';

/** About a fifth of a second. */
const QUICK_OPERATIONS = 2e8;
/** What finding the classes and setting up a solver cost for each state and transition. */
const SET_UP_OPERATIONS = 150;

function quickly<T>(
  chain: Chain,
  work: Work,
  compute: (algebra: Algebra<number>, solver: Solver) => T,
): T | undefined {
  return ifCheap(work, QUICK_OPERATIONS, (solver) => {
    solver.effort.expect(SET_UP_OPERATIONS * (chain.size + chain.rowStart[chain.size]));
    return compute(doubleAlgebra(chain, solver), solver);
  });
}

/** The limit from the initial law. */
export function quickLongRun(chain: Chain, work: Work): Float64Array | undefined {
  return quickly(chain, work, (algebra) => Float64Array.from(longRun(algebra).limit));
}

/** The same as fractions, for a small rational chain. */
export function quickFractions(chain: Chain, work: Work): Rational[] | undefined {
  work.checkpoint('Solving in fractions');
  return inFractions(chain, (algebra) => Array.from(longRun(algebra).limit));
}

/** From the initial law: the probability of reaching the set, and the mean time given that it is reached. */
export function quickPassage(
  chain: Chain,
  target: Uint8Array,
  work: Work,
): { probability: number; time?: number } | undefined {
  return quickly(chain, work, (algebra, { evidence }) => {
    const { probability, time } = untilPart(algebra, target, 0, () => evidence.absoluteError).hitting;
    return { probability: numeric(probability.value), time: time && numeric(time.value) };
  });
}

/** When the law from the initial one comes within `distance` of stationarity, if it does from every start. */
export function quickBurnIn(chain: Chain, distance: number, work: Work): number | undefined {
  return quickly(chain, work, (algebra, solver) => {
    if (!mixes(chain)) return undefined;
    return burnInOf(
      chain,
      Float64Array.from(longRun(algebra).limit),
      distance,
      mixingClock(chain, solver),
      solver,
    );
  });
}
