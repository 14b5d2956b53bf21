import type { MethodDescription } from '../method';
import type { OptionValues } from '../option';

export const CONVERT = {
  name: 'convert',
  title: 'Convert Model',
  summary: 'write a model in another format, chosen by the extension of OUT',
  models: ['chain', 'events', 'source'],
  options: {
    out: { type: 'output', help: 'the file to write' },
    force: { type: 'flag', help: 'overwrite existing files' },
  },
} as const satisfies MethodDescription;

export type ConvertOptions = OptionValues<typeof CONVERT.options>;
