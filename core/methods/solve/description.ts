import type { MethodDescription } from '../method';
import type { OptionValues } from '../option';

export const SOLVE = {
  name: 'solve',
  title: 'Solve Exactly',
  summary: 'exact long-run, transient and first-passage answers',
  models: ['chain', 'events', 'source'],
  options: {
    at: { type: 'number', min: 0, placeholder: 'T', help: 'the law at this time or step, not the long run' },
    until: { type: 'text', placeholder: 'REWARD', help: 'first passage to a boolean reward or a state' },
    distance: {
      type: 'number',
      min: 1e-9,
      below: 1,
      placeholder: 'D',
      help: 'find the burn-in for this distance from stationarity (default: 0.01, if cheap)',
    },
  },
} as const satisfies MethodDescription;

export type SolveOptions = OptionValues<typeof SOLVE.options>;
