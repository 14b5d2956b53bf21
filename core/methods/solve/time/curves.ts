import type { Chain } from '../../../model/chain';
import { denseLaw, largest } from '../../../model/rows';
import { stateName } from '../../../model/state-names';
import { forPicture } from '../../../report/pictures';
import type { Curves } from '../../../report/solve';
import type { Solver } from '../linear/solver';
import { denseClock, sparseClock } from './clock';
import { distanceFrom } from './mixing';
import { powersCost } from './powers';
import { doublingsFor, halved } from './squaring';
import { stepOf } from './step';
import { steppingCost } from './stepping';

/** A curve has up to 2 to this power of intervals. */
const POINTS_LEVEL = 6;
const MOST_CURVES = 8;

/** The law at evenly spaced times from 0. */
interface Film {
  times: number[];
  laws: Float64Array[];
}

export function film(chain: Chain, horizon: number, solver: Solver, absorbing?: Uint8Array): Film {
  const step = stepOf(chain, absorbing);
  const isDiscrete = chain.kind === 'dtmc';
  const levels = Math.max(
    POINTS_LEVEL,
    isDiscrete ? Math.ceil(Math.log2(horizon)) : doublingsFor(step, horizon),
  );
  const level = levels - POINTS_LEVEL;
  const interval = isDiscrete ? 2 ** level : horizon / 2 ** POINTS_LEVEL;
  const count = Math.floor(horizon / interval);
  const [stepping, squaring] = [count * steppingCost(step, interval, 1e-17), powersCost(step, level)];
  solver.effort.expect(Math.min(stepping, squaring));
  const clock = (squaring < stepping ? denseClock : sparseClock)(step, halved(interval, level), solver);
  const laws = [denseLaw(chain.initial, chain.size)];
  for (let point = 0; point < count; point++) laws.push(clock.advance(laws[point], level));
  return { times: laws.map((_, point) => forPicture(point * interval)), laws };
}

/** The states that are at some time likeliest. */
export function stateCurves(chain: Chain, { times, laws }: Film): Curves {
  const peaks = Array.from(laws[0], (_, state) => ({ state, peak: largest(laws.map((law) => law[state])) }));
  const shown = peaks.sort((a, b) => b.peak - a.peak).slice(0, MOST_CURVES);
  const curves = shown
    .sort((a, b) => a.state - b.state)
    .map(({ state }) => ({
      name: stateName(chain.names, state),
      values: laws.map((law) => forPicture(law[state])),
    }));
  return { times, curves };
}

export function distanceCurve(stationary: Float64Array, { times, laws }: Film): Curves {
  const values = laws.map((law) => forPicture(distanceFrom(stationary, law)));
  return { times, curves: [{ name: 'from the initial law', values }] };
}

export function reachedCurve(name: string, target: Uint8Array, { times, laws }: Film): Curves {
  const values = laws.map((law) =>
    forPicture(law.reduce((sum, mass, state) => sum + mass * target[state], 0)),
  );
  return { times, curves: [{ name, values }] };
}
