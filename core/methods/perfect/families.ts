/** Which family of samplers serves which model. */
import { toChain } from '../../model/to-chain';
import type { Model } from '../../model/model';
import type { MethodContext } from '../method';
import type { Sampler, SampleRequest, SamplerPlan } from './family';
import { planListed } from './listed/plan';
import { ListedSampler, type ListedSetup } from './listed/sampler';

export type FamilySetup = ListedSetup;

export function planFamily(
  model: Model,
  request: SampleRequest,
  context: MethodContext,
): SamplerPlan<FamilySetup, unknown> {
  return planListed(toChain(model, context), request, context);
}

export function createSampler(setup: FamilySetup): Sampler<unknown> {
  return new ListedSampler(setup);
}
