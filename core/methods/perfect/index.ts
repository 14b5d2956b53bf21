import type { SamplingMethod } from '../method';
import { batchRunner } from './batch-runner';
import type { PerfectOptions } from './description';
import { createSampler, type FamilySetup, planFamily } from './families';
import { Frame, type Framed } from './frame';
import { requestOf } from './request';
import type { Batch } from './task';

export const perfect: SamplingMethod<PerfectOptions, Framed<FamilySetup>, Batch<unknown>> = {
  style: 'sampling',
  plan(model, options, context) {
    const request = requestOf(model, options);
    return new Frame(planFamily(model, request, context), request, options, context);
  },
  createRunner: ({ setup, batches }) => batchRunner(batches, createSampler(setup)),
};
