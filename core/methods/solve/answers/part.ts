import { Refusal } from '../../../diagnostics';
import { stateName } from '../../../model/state-names';
import { type Findings, type Law, numeric, type RewardEstimate } from '../../../report/report';
import type { Solution } from '../../../report/solve';
import type { Algebra } from '../algebra';
import type { Vector } from '../linear/arithmetic';

/** What one question adds to the report. */
export interface Part extends Pick<Findings, 'rewards' | 'hitting'> {
  distribution?: Law & { values: Float64Array };
  solution: Omit<Solution, 'accuracy'>;
  /** Some answer is finite and positive, but too large or too small for a double. */
  isBeyondRange?: boolean;
}

/** A law, and the means of the rewards under it. */
export function lawPart<T>(
  algebra: Algebra<T>,
  law: Vector<T>,
): Required<Pick<Part, 'distribution' | 'rewards'>> {
  const values = new Float64Array(law.length);
  for (let state = 0; state < law.length; state++) values[state] = algebra.toNumber(law[state]);
  const entry = (state: number) => ({
    state: stateName(algebra.chain.names, state),
    ...algebra.estimate(law[state]),
  });
  // Rounding must not take the probability of a set past 1.
  const withinOne = (mean: RewardEstimate, index: number) =>
    algebra.chain.rewards[index].isSet ? { ...mean, value: Math.min(1, numeric(mean.value)) } : mean;
  return { distribution: { values, entry }, rewards: weighRewards(algebra, law).map(withinOne) };
}

export function weighRewards<T>(algebra: Algebra<T>, weights: Vector<T>): RewardEstimate[] {
  return algebra.chain.rewards.map(({ name, values, range }) => {
    const estimate = algebra.weigh(values, weights);
    if (!estimate)
      throw new Refusal(
        'bad-number',
        `The reward '${name}' has no mean: it takes infinite values of both signs.`,
        range,
      );
    return { name, ...estimate };
  });
}
