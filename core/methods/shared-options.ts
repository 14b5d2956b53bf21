import type { OptionTable } from './option';

export const CONFIDENCE_OPTION = {
  confidence: {
    type: 'number',
    above: 0,
    below: 1,
    default: 0.95,
    placeholder: 'LEVEL',
    help: 'confidence level of the intervals',
  },
} as const satisfies OptionTable;

export const SEED_OPTION = {
  seed: { type: 'text', help: 'any text; one seed gives one report (default: random, and reported)' },
} as const satisfies OptionTable;

/** The options of every method that draws random numbers. */
export const SAMPLING_OPTIONS = {
  ...SEED_OPTION,
  ...CONFIDENCE_OPTION,
  precision: {
    type: 'number',
    above: 0,
    below: 1,
    placeholder: 'REL',
    help: "run until every reward's interval is within this share of its value",
  },
} as const satisfies OptionTable;

/** Options that the driver acts on, so that no method needs to. */
export const DRIVER_OPTIONS = {
  sweep: {
    type: 'list',
    placeholder: 'NAME=VALUES',
    help: 'repeat for NAME=A,B,C or NAME=FROM:STEP:TO (at most twice)',
  },
  top: { type: 'count', help: 'list only the N likeliest states' },
  timeout: { type: 'number', above: 0, placeholder: 'SECONDS', help: 'stop after this long' },
  threads: { type: 'count', help: 'worker threads (default: one for each core); never changes the result' },
  limit: { type: 'list', placeholder: 'NAME=VALUE', help: 'change a limit (repeatable)' },
  csv: { type: 'output', help: 'write the whole result table as CSV' },
} as const satisfies OptionTable;
