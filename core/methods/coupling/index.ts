import type { Model } from '../../model/model';
import { toChain, tryToChain } from '../../model/to-chain';
import type { MethodContext, SamplingMethod, TaskRunner } from '../method';
import { batchRunner } from '../perfect/batch-runner';
import { createSampler } from '../perfect/families';
import { LISTED_RULES, requireOneSize, requireRule, rulesFor } from '../perfect/request';
import type { Batch } from '../perfect/task';
import { Comparison, type Lanes } from './comparison';
import type { CouplingOptions } from './description';
import { type Entrant, familyEntrant } from './entrant';
import { ForwardSampler } from './forward-sampler';
import { listedEntrants } from './listed-entrants';

/** An event model with more states than this is compared under a listed rule only if one is named. */
const MOST_STATES_EXPLORED = 100_000;

export const coupling: SamplingMethod<CouplingOptions, Lanes, Batch<unknown>> = {
  style: 'sampling',
  plan(model, options, context) {
    requireRule(model, options.coupling);
    requireOneSize(options);
    return new Comparison(entrantsOf(model, options, context), options, model.rewards.length, context.key);
  },
  createRunner(lanes) {
    const runners: TaskRunner<Batch<unknown>>[] = lanes.map(({ setup, batches }) =>
      batchRunner(batches, setup.family === 'forward' ? new ForwardSampler(setup) : createSampler(setup)),
    );
    return (task, control) => runners[task % lanes.length](Math.floor(task / lanes.length), control);
  },
};

function entrantsOf(model: Model, options: CouplingOptions, context: MethodContext): Entrant[] {
  const { coupling: asked, confidence } = options;
  const listed = LISTED_RULES.find((rule) => rule === asked);
  if (listed) return listedEntrants(toChain(model, context), listed, confidence, context);
  if (asked !== 'auto') return [familyEntrant(model, asked, context)];
  const chain =
    model.type === 'events'
      ? tryToChain(model, MOST_STATES_EXPLORED, context)
      : model.type === 'chain' && model;
  const ownRules = rulesFor(model).filter((rule) => !LISTED_RULES.some((other) => other === rule));
  return [
    ...(chain ? listedEntrants(chain, 'auto', confidence, context) : []),
    ...ownRules.map((rule) => familyEntrant(model, rule, context)),
  ];
}
