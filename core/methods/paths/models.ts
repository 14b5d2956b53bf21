/** What the methods that follow paths need to know of a model before they start. */
import { Ranges } from '../../kernel/ranges';
import type { Chain } from '../../model/chain';
import type { EventSystem } from '../../model/event-system';
import { tryToChain } from '../../model/to-chain';
import { type Span, spanOf } from '../../statistics/bounds';
import type { Work } from '../../work';

/** Something that is averaged along runs: a reward or, after the rewards, the number of the state. */
export interface Observable {
  name: string;
  isReward: boolean;
  /** Holds every value that it can take. */
  span: Span;
  /** Under `--until`: holds its values before a run ends, where those are fewer. */
  spanBeforeEnd?: Span;
}

/** Listed states are faster to walk, and each gets an estimate. */
export function listIfSmall(system: EventSystem, work: Work): Chain | undefined {
  return tryToChain(system, Math.min(work.limits.listedStates, work.limits.states), work);
}

/** For a chain, `states` may say which can occur. */
export function rewardsOf(model: Chain | EventSystem, states?: Uint32Array): Observable[] {
  if (model.type === 'chain') {
    return model.rewards.map(({ name, values }) => ({
      name,
      isReward: true,
      span: spanOf(states ? Float64Array.from(states, (state) => values[state]) : values),
    }));
  }
  const ranges = new Ranges(model.variables);
  // The analysis stops at 32 bits, which is no bound worth reporting.
  const unlimited = (bound: number): number => (Math.abs(bound) < 2 ** 31 - 1 ? bound : bound * Infinity);
  const isUnbounded = hasUnboundedVariable(model);
  return model.rewards.map(({ name, value }) => {
    const { low, high } = ranges.of(value);
    return {
      name,
      isReward: true,
      span: isUnbounded ? { low: unlimited(low), high: unlimited(high) } : { low, high },
    };
  });
}

export function hasUnboundedVariable({ variables }: EventSystem): boolean {
  return variables.some(({ low, high }) => high - low === Infinity);
}
