import type { MethodDescription } from '../method';
import type { OptionValues } from '../option';
import { CONFIDENCE_OPTION, SEED_OPTION } from '../shared-options';

export const FIT = {
  name: 'fit',
  title: 'Fit Chain from Observations',
  summary: 'estimate a chain from observed paths',
  models: [],
  options: {
    out: { type: 'output', help: 'write the fitted chain as a .markov file' },
    ...SEED_OPTION,
    ...CONFIDENCE_OPTION,
  },
} as const satisfies MethodDescription;

export type FitOptions = OptionValues<typeof FIT.options>;
