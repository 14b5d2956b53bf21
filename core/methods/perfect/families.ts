/** Which family of samplers serves which model. */

import type { Model } from '../../model/model';
import type { MethodContext } from '../method';
import { planEvents } from './envelope/plan';
import { EnvelopeSampler, type EnvelopeSetup } from './envelope/sampler';
import type { Sampler, SampleRequest, SamplerPlan } from './family';
import { planListed } from './listed/plan';
import { ListedSampler, type ListedSetup } from './listed/sampler';
import { planSource } from './source/plan';
import { SourceSampler, type SourceSetup } from './source/sampler';

export type FamilySetup = EnvelopeSetup | ListedSetup | SourceSetup;

export function planFamily(
  model: Model,
  request: SampleRequest,
  context: MethodContext,
): SamplerPlan<FamilySetup, unknown> {
  if (model.type === 'events') return planEvents(model, request, context);
  if (model.type === 'source') return planSource(model, request, context);
  return planListed(model, request, context);
}

export function createSampler(setup: FamilySetup): Sampler<unknown> {
  if (setup.family === 'envelope') return new EnvelopeSampler(setup);
  if (setup.family === 'source') return new SourceSampler(setup);
  return new ListedSampler(setup);
}
