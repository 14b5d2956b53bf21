import { quickLongRun } from '../methods/solve/quick';
import type { Model } from '../model/model';
import { stateName } from '../model/state-names';
import { tryToChain } from '../model/to-chain';
import { type Findings, quantity } from '../report/report';
import type { Work } from '../work';

const MOST_STATES = 5000;
/** With more cells than this a model is all but never small, and finding out is slow. */
const MOST_CELLS = 64;

/** Exact long-run values by state and by reward name, to set beside estimates. */
export interface Yardstick {
  states: Map<string, number>;
  rewards: Map<string, number>;
}

/** Undefined where solving would not be quick. */
export function yardstickOf(model: Model, work: Work): Yardstick | undefined {
  if (model.type === 'events' && model.cellCount > MOST_CELLS) return undefined;
  const chain = tryToChain(model, MOST_STATES, work);
  const law = chain && chain.size <= MOST_STATES ? quickLongRun(chain, work) : undefined;
  if (!chain || !law) return undefined;
  const mean = (values: Float64Array): number =>
    law.reduce((sum, p, state) => (p > 0 ? sum + p * values[state] : sum), 0);
  return {
    // A source's distribution is over symbols, not over the states of its chain.
    states: new Map(
      model.type === 'source' ? [] : Array.from(law, (p, state) => [stateName(chain.names, state), p]),
    ),
    rewards: new Map(chain.rewards.map(({ name, values }) => [name, mean(values)])),
  };
}

export function withExactValues(findings: Findings, yardstick: Yardstick): Findings {
  const beside = (exact?: number): object =>
    exact === undefined || Number.isNaN(exact) ? {} : { exact: quantity(exact) };
  const { rewards, distribution } = findings;
  return {
    ...findings,
    rewards: rewards?.map((reward) => ({ ...reward, ...beside(yardstick.rewards.get(reward.name)) })),
    distribution: distribution && {
      values: distribution.values,
      entry: (index) => {
        const entry = distribution.entry(index);
        return { ...entry, ...beside(yardstick.states.get(entry.state)) };
      },
    },
  };
}
