import type { MethodDescription } from '../method';
import type { OptionValues } from '../option';
import { SAMPLING_OPTIONS } from '../shared-options';

export const REGENERATIVE = {
  name: 'regenerative',
  title: 'Run Regenerative Simulation',
  summary: 'long-run estimates from regeneration cycles',
  models: ['chain', 'events', 'source'],
  options: {
    steps: { type: 'count', help: 'transitions to simulate' },
    cycles: { type: 'count', help: 'cycles to simulate, in place of --steps' },
    estimator: {
      type: 'choice',
      choices: ['vasd', 'classic', 'bootstrap', 'rare'],
      help: 'default: vasd where the states can be listed, else classic',
    },
    state: { type: 'text', placeholder: 'S', help: 'the state at which cycles start' },
    split: {
      type: 'number',
      above: 0,
      below: 1,
      placeholder: 'ALPHA',
      help: 'share of the cycles given to the numerator',
    },
    resamples: { type: 'count', min: 2, help: 'bootstrap resamples' },
    until: { type: 'text', placeholder: 'REWARD', help: 'also estimate the mean time to reach this set' },
    failures: {
      type: 'list',
      placeholder: 'NAMES',
      help: 'for rare: the events, or transitions FROM->TO, that count as failures (default: worked out)',
    },
    ...SAMPLING_OPTIONS,
  },
} as const satisfies MethodDescription;

export type RegenerativeOptions = OptionValues<typeof REGENERATIVE.options>;
