import type { OptionTable, OptionValue, OptionValues } from '../methods/option';

/** How the cells of a table are read, whether they hold a matrix or observations. */
export const GRID_OPTIONS = {
  decimal: {
    type: 'choice',
    choices: ['point', 'comma'],
    help: "a table's decimal mark, where 1,234 or 1.234 could be read either way",
  },
  sheet: {
    type: 'text',
    placeholder: 'NAME',
    help: 'the sheet of a workbook (default: the first with data)',
  },
} as const satisfies OptionTable;

export type GridOptions = OptionValues<typeof GRID_OPTIONS>;

/** The options that decide how a file is read; every command that takes a model has them. */
export const READ_OPTIONS = {
  set: { type: 'list', placeholder: 'NAME=VALUE', help: 'override a parameter (repeatable)' },
  kind: {
    type: 'choice',
    choices: ['dtmc', 'ctmc'],
    help: 'read a bare matrix as probabilities or as rates',
  },
  transpose: { type: 'flag', help: 'read the matrix by columns' },
  normalize: { type: 'flag', help: 'divide each row by its sum, as for counts' },
  absorb: { type: 'flag', help: 'make every state with no row, or a row of zeros, absorbing' },
  ...GRID_OPTIONS,
} as const satisfies OptionTable;

/** `until` is the method's own option, which may ask for a format's built-in label. */
export type ReadOptions = OptionValues<typeof READ_OPTIONS> & { until?: OptionValue };
