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
  },
} as const satisfies MethodDescription;

export type SolveOptions = OptionValues<typeof SOLVE.options>;
