import { Refusal } from '../diagnostics';
import type { Work } from '../work';
import type { Chain } from './chain';
import type { Model } from './model';

/** The model with its states listed. Throws a `Refusal` on a fault or past a limit. */
export function toChain(model: Model, _work: Work): Chain {
  if (model.type === 'chain') return model;
  throw new Refusal('limit', 'The states of this model cannot be listed.', model.header);
}

/**
 * As `toChain`, but undefined if the chain has more than `maxStates` states, or costs far more to
 * build than that many usually do. The outcome depends on the arguments alone. A fault still throws.
 */
export function tryToChain(model: Model, maxStates: number, _work: Work): Chain | undefined {
  return model.type === 'chain' && model.size <= maxStates ? model : undefined;
}

/** The chain, if it needs no building or has been built already. */
export function builtChain(model: Model): Chain | undefined {
  return model.type === 'chain' ? model : undefined;
}
