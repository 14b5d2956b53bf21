import type { MethodDescription } from '../method';
import type { OptionValues } from '../option';
import { SAMPLING_OPTIONS } from '../shared-options';

export const SIMULATE = {
  name: 'simulate',
  title: 'Simulate Trajectories',
  summary: 'trajectories from the initial law, with time averages and hitting times',
  models: ['chain', 'events', 'source'],
  options: {
    steps: { type: 'count', help: 'transitions in each run' },
    time: { type: 'number', above: 0, placeholder: 'T', help: 'length of each run, in place of --steps' },
    runs: { type: 'count', help: 'independent runs' },
    burnIn: {
      type: 'number',
      min: 0,
      placeholder: 'N',
      help: 'steps (or time, with --time) left out at the start of each run',
    },
    method: {
      type: 'choice',
      choices: ['jump', 'uniformized'],
      help: 'how a CTMC is stepped (default: jump)',
    },
    until: {
      type: 'text',
      placeholder: 'REWARD',
      help: 'end each run on reaching a boolean reward or a state',
    },
    trace: { type: 'output', help: 'write the path as CSV' },
    ...SAMPLING_OPTIONS,
  },
} as const satisfies MethodDescription;

export type SimulateOptions = OptionValues<typeof SIMULATE.options>;
