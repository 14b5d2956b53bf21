import { Refusal } from '../diagnostics';
import { type Budget, type Exploration, explore } from '../kernel/explore/explore';
import type { Work } from '../work';
import type { Chain } from './chain';
import type { EventSystem } from './event-system';
import { builtSourceChain, sourceChain, trySourceChain } from './memory/source-chain';
import type { Model } from './model';

const explored = new WeakMap<EventSystem, Exploration>();
/** The largest `maxStates` that has proved too small. */
const exceeded = new WeakMap<EventSystem, number>();

/** The model with its states listed. Throws a `Refusal` on a fault or past a limit. */
export function toChain(model: Model, work: Work): Chain {
  if (model.type === 'chain') return model;
  if (model.type === 'events')
    return exploration(model, { states: Infinity, operations: Infinity }, work).chain;
  return sourceChain(model, work);
}

/**
 * As `toChain`, but undefined if the chain has more than `maxStates` states, or costs far more to
 * build than that many usually do. The outcome depends on the arguments alone. A fault still throws.
 */
export function tryToChain(model: Model, maxStates: number, work: Work): Chain | undefined {
  if (model.type === 'chain') return model.size <= maxStates ? model : undefined;
  if (model.type === 'source') return trySourceChain(model, maxStates, work);
  if (maxStates <= (exceeded.get(model) ?? 0)) return undefined;
  const budget = budgetFor(maxStates);
  try {
    const { chain, cost } = exploration(model, budget, work);
    return cost.states <= budget.states && cost.operations <= budget.operations ? chain : undefined;
  } catch (thrown) {
    if (!(thrown instanceof Refusal) || thrown.diagnostic.code !== 'limit') throw thrown;
    exceeded.set(model, maxStates);
    return undefined;
  }
}

/** The chain, if it needs no building or has been built already. */
export function builtChain(model: Model): Chain | undefined {
  return model.type === 'events'
    ? explored.get(model)?.chain
    : model.type === 'chain'
      ? model
      : builtSourceChain(model);
}

export function budgetFor(states: number): Budget {
  return { states, operations: 1e7 + 4000 * states };
}

function exploration(system: EventSystem, budget: Budget, work: Work): Exploration {
  const result = explored.get(system) ?? explore(system, budget, work);
  explored.set(system, result);
  return result;
}
