import type { MethodDescription } from '../method';
import type { OptionValues } from '../option';
import { RULES } from '../perfect/description';
import { SAMPLING_OPTIONS } from '../shared-options';

export const COUPLING = {
  name: 'coupling',
  title: 'Compare Couplings',
  summary: 'compare the couplings of one chain',
  models: ['chain', 'events', 'source'],
  options: {
    samples: { type: 'count', help: 'coupling times to measure for each rule' },
    coupling: {
      type: 'choice',
      choices: RULES,
      default: 'auto',
      placeholder: 'RULE',
      help: 'one rule only; auto compares all that apply',
    },
    ...SAMPLING_OPTIONS,
  },
} as const satisfies MethodDescription;

export type CouplingOptions = OptionValues<typeof COUPLING.options>;
