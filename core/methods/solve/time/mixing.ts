import { Refusal } from '../../../diagnostics';
import { limitReached } from '../../../limits';
import type { Chain } from '../../../model/chain';
import { classesOf } from '../../../model/classes';
import { denseLaw } from '../../../model/rows';
import type { Mixing } from '../../../report/solve';
import type { Solver } from '../linear/solver';
import { type Clock, denseClock, sparseClock } from './clock';
import { powersCost } from './powers';
import { slowestDecay } from './second-eigenvalue';
import { stepOf } from './step';

export const DEFAULT_DISTANCE = 0.01;

/** The largest chain whose powers are formed; beyond it only the initial law is followed. */
const DENSE_STATES = 1500;
/** About how many products the dense figures take. */
const USUAL_PRODUCTS = 130;
/** A CTMC's times are found to 2 to the minus this of a uniformised step. */
const FINE_LEVELS = 10;
/** After this share of the affordable time, a search goes on only if the distance falls fast enough. */
const PATIENCE = 1 / 32;

/** Whether the law at a time tends to one stationary law from every start. */
export function mixes(chain: Chain): boolean {
  const { closed, period } = classesOf(chain);
  return closed.length === 1 && period[closed[0]] === 1;
}

/** Total variation; of a matrix, that of its farthest row. */
export function distanceFrom(law: Float64Array, rows: Float64Array): number {
  let farthest = 0;
  for (let at = 0; at < rows.length;) {
    let sum = 0;
    for (let state = 0; state < law.length; state++) sum += Math.abs(rows[at++] - law[state]);
    farthest = Math.max(farthest, sum / 2);
  }
  return farthest;
}

export function mixingOf(chain: Chain, law: Float64Array, distance: number, solver: Solver): Mixing {
  const clock = mixingClock(chain, solver);
  const burnIn = burnInOf(chain, law, distance, clock, solver);
  const { power } = clock;
  if (!power) return { distance, burnIn };

  const { size } = chain;
  const identity = new Float64Array(size * size).map((_, at) => Number(at % (size + 1) === 0));
  const mixingTime = firstTimeWithin(
    distance,
    law,
    identity,
    { ...clock, advance: (matrix, level) => solver.product(matrix, power(level), size) },
    solver,
  );
  const first = chain.kind === 'ctmc' ? FINE_LEVELS : 0;
  const decay = slowestDecay((level) => power(first + level), law, classesOf(chain).classOf, solver);
  if (decay === undefined) return { distance, burnIn, mixingTime };
  const rate = decay / (clock.span * 2 ** first);
  const gap = chain.kind === 'ctmc' ? rate : -Math.expm1(-rate);
  return {
    secondEigenvalue: Number(Math.exp(-rate).toFixed(15)),
    ...(gap < Infinity && { spectralGap: Number(gap.toPrecision(10)) }),
    distance,
    burnIn,
    mixingTime,
  };
}

export function mixingClock(chain: Chain, solver: Solver): Clock {
  const step = stepOf(chain);
  const span = chain.kind === 'dtmc' ? 1 : 2 ** -(Math.ceil(Math.log2(step.rate)) + FINE_LEVELS);
  const isDense = chain.size <= DENSE_STATES && powersCost(step, USUAL_PRODUCTS) <= solver.effort.remaining;
  return (isDense ? denseClock : sparseClock)(step, span, solver);
}

export function burnInOf(
  chain: Chain,
  law: Float64Array,
  distance: number,
  clock: Clock,
  solver: Solver,
): number {
  return firstTimeWithin(distance, law, denseLaw(chain.initial, chain.size), clock, solver);
}

/** The distance never grows, so the time is bracketed by doubling and then found by halving. */
function firstTimeWithin(
  distance: number,
  law: Float64Array,
  start: Float64Array,
  { span, reach, advance }: Clock,
  { effort }: Solver,
): number {
  if (distanceFrom(law, start) <= distance) return 0;
  let [tooEarly, current] = [0, start];
  const isStillFar = (level: number): boolean => {
    const later = advance(current, level);
    if (distanceFrom(law, later) <= distance) return false;
    current = later;
    tooEarly += span * 2 ** level;
    if (tooEarly > 1e300)
      throw new Refusal(
        'no-convergence',
        'The chain takes longer than 1e300 to approach its stationary law.',
      );
    return true;
  };
  let level = 0;
  for (let before = 1; isStillFar(level); level++) {
    const now = distanceFrom(law, current);
    const rate = Math.log(before / now) / (span * 2 ** level);
    if (tooEarly > PATIENCE * reach && !(rate * (reach - tooEarly) > Math.log(now / distance)))
      throw limitReached(
        'solverWork',
        effort.work.limits,
        `At time ${tooEarly.toPrecision(3)} the distance from stationarity is still ${now.toPrecision(3)}, and it falls too slowly to follow. Leave out --distance, or allow more work`,
      );
    before = now;
  }
  while (level-- > 0) isStillFar(level);
  return tooEarly + span;
}
