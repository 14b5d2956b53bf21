/** VASD and BVASD on a path that was observed, not simulated. */
import type { Diagnostic } from '../../diagnostics';
import { statesWhere } from '../../model/classes';
import type { Key } from '../../random/key';
import type { Law } from '../../report/report';
import { bucketsFor, Resampler } from './bootstrap';
import { addVisit, emptyReturns, type Returns, shareEstimator } from './returns';
import { checkShares, lawOfShares, type Shares } from './state-shares';

export interface ObservedPath {
  names: readonly string[];
  /** Positions in `names`: the state after each step or jump. */
  states: ArrayLike<number>;
  /** Each state's mean holding time, taken as known; 1 in discrete time. */
  holding: ArrayLike<number>;
}

/** The stationary law, with each state's cycles and interval. With `bootstrap` it is BVASD. */
export function estimateFromPath(
  path: ObservedPath,
  confidence: number,
  bootstrap?: { key: Key; resamples: number },
): { distribution: Law; diagnostics: Diagnostic[] } {
  const { names, holding } = path;
  const returns = returnsAlong(path, bootstrap ? bucketsFor(names.length) : 0);
  const estimate = shareEstimator(returns, holding, confidence);
  const shares: Shares = {
    returns,
    holding,
    confidence,
    nameOf: (state) => names[state],
    // With the transitions unknown, a path that never moved says nothing of where else it could be.
    estimate: (state) => (estimate(state).value < 1 ? estimate(state) : { value: 1, low: 0, high: 1 }),
    resampler: bootstrap && new Resampler(bootstrap.key, bootstrap.resamples, confidence),
    unseen: { states: statesWhere(names.length, (state) => returns.visits[state] === 0), missedTime: 0 },
  };
  return { distribution: lawOfShares(shares), diagnostics: checkShares(shares, 'Observe for longer.') };
}

/** What the kernel does along a simulated path, with the same clock of two doubles. */
export function returnsAlong({ names, states, holding }: ObservedPath, bucketsPerState: number): Returns {
  const returns = emptyReturns(names.length, bucketsPerState);
  const [left, leftError] = [new Float64Array(names.length), new Float64Array(names.length)];
  let [clock, clockError] = [0, 0];
  const sinceLeft = (state: number): number => clock - left[state] + (clockError - leftError[state]);
  for (let step = 0; step < states.length - 1; step++) {
    const state = states[step];
    addVisit(returns, state, sinceLeft(state));
    const later = clock + holding[state];
    const taken = later - clock;
    leftError[state] = clockError += clock - (later - taken) + (holding[state] - taken);
    left[state] = clock = later;
  }
  return { ...returns, tail: left.map((_, state) => sinceLeft(state)), last: states[states.length - 1] };
}
