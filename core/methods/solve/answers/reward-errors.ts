import { type Diagnostic, Refusal, warning } from '../../../diagnostics';
import type { Chain } from '../../../model/chain';
import { classesOf } from '../../../model/classes';
import { reachable } from '../../../model/rows';
import type { Evidence } from '../linear/evidence';

/** A probability below this may have been lost, whatever the method. */
const UNDERFLOW = 1e-307;
/** Lost probabilities may move a mean by this share of its terms, or by this much in all. */
const HARMLESS = { relative: 1e-7, absolute: 1e-20 };
/** A mean whose terms cancel is worth a warning once its relative error may pass this. */
const NOTICEABLE = 1e-4;

/**
 * Carries a law's error bounds over to the means of the rewards. A huge reward can make a negligible
 * probability matter, which is refused; terms of both signs can cancel down to the error, which is said.
 */
export function checkRewardErrors(
  chain: Chain,
  law: Float64Array,
  isLongRun: boolean,
  { relativeError, absoluteError }: Evidence,
): Diagnostic[] {
  const lost = absoluteError + UNDERFLOW;
  return chain.rewards.flatMap(({ name, values, range }) => {
    const { mean, gross, total } = sumsOf(values, law);
    const harmless = Math.max(HARMLESS.relative * gross, HARMLESS.absolute);
    if (lost * total > harmless && lost * totalWherePossible(chain, values, isLongRun) > harmless)
      throw new Refusal(
        'no-convergence',
        `The reward '${name}' is so large in some very unlikely states that probabilities below ` +
          `${lost.toExponential(0)}, which cannot be resolved, may decide its mean. Cap the reward, or cut those states off.`,
        range,
      );
    const error = relativeError * gross;
    if (!(error > NOTICEABLE * Math.abs(mean))) return [];
    const message = `The positive and negative terms in the mean of '${name}' cancel, so it is known only to within ${error.toExponential(1)}.`;
    return warning('cancellation', message, range);
  });
}

/** The mean, the mean of the absolute value, and the sum of the absolute values. */
function sumsOf(values: Float64Array, law: Float64Array) {
  let mean = 0;
  let gross = 0;
  let total = 0;
  for (let state = 0; state < values.length; state++) {
    total += Math.abs(values[state]);
    if (law[state] === 0) continue;
    mean += law[state] * values[state];
    gross += law[state] * Math.abs(values[state]);
  }
  return { mean, gross, total };
}

/** Leaves out the states whose probability is exactly 0 by the chain's structure. */
function totalWherePossible(chain: Chain, values: Float64Array, isLongRun: boolean): number {
  const isReached = reachable(chain, chain.initial.states);
  const { classOf, period } = classesOf(chain);
  const isPossible = (state: number) => isReached[state] && (!isLongRun || period[classOf[state]] > 0);
  return values.reduce((sum, value, state) => (isPossible(state) ? sum + Math.abs(value) : sum), 0);
}
