import type { MethodDescription } from '../method';
import type { OptionValues } from '../option';
import { SAMPLING_OPTIONS } from '../shared-options';

export const RULES = [
  'auto',
  'inverse',
  'doeblin',
  'alias',
  'independent',
  'maps',
  'envelope',
  'trie',
  'regeneration',
] as const;

export const PERFECT = {
  name: 'perfect',
  title: 'Run Perfect Simulation',
  summary: 'exact stationary samples, by coupling from the past',
  models: ['chain', 'events', 'source'],
  options: {
    samples: { type: 'count', help: 'how many samples (default: about a second of work)' },
    coupling: {
      type: 'choice',
      choices: RULES,
      default: 'auto',
      placeholder: 'RULE',
      help: 'the update rule that all states share',
    },
    length: { type: 'count', default: 1, help: 'sample this many consecutive stationary states' },
    every: {
      type: 'number',
      above: 0,
      placeholder: 'T',
      help: 'time between the states of a CTMC path (default: 1)',
    },
    stopOn: {
      type: 'text',
      placeholder: 'REWARD',
      help: 'end each sample once this reward has coalesced, and report it alone',
    },
    samplesOut: { type: 'output', help: 'write every sample as CSV' },
    ...SAMPLING_OPTIONS,
  },
} as const satisfies MethodDescription;

export type PerfectOptions = OptionValues<typeof PERFECT.options>;
