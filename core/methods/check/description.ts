import type { MethodDescription } from '../method';
import type { OptionValues } from '../option';

export const CHECK = {
  name: 'check',
  title: 'Check Model',
  summary: 'report what is wrong with a model, and its structure',
  models: ['chain', 'events', 'source'],
  options: {},
} as const satisfies MethodDescription;

export type CheckOptions = OptionValues<typeof CHECK.options>;
