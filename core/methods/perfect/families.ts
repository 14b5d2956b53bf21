/** Which family of samplers serves which model. */
import { toChain } from '../../model/to-chain';
import type { Model } from '../../model/model';
import type { MethodContext } from '../method';
import { planEvents } from './envelope/plan';
import { EnvelopeSampler, type EnvelopeSetup } from './envelope/sampler';
import type { Sampler, SampleRequest, SamplerPlan } from './family';
import { planListed } from './listed/plan';
import { ListedSampler, type ListedSetup } from './listed/sampler';

export type FamilySetup = EnvelopeSetup | ListedSetup;

export function planFamily(
  model: Model,
  request: SampleRequest,
  context: MethodContext,
): SamplerPlan<FamilySetup, unknown> {
  if (model.type === 'events') return planEvents(model, request, context);
  return planListed(toChain(model, context), request, context);
}

export function createSampler(setup: FamilySetup): Sampler<unknown> {
  if (setup.family === 'envelope') return new EnvelopeSampler(setup);
  return new ListedSampler(setup);
}
