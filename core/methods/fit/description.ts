import { GRID_OPTIONS } from '../../formats/read-options';
import type { MethodDescription } from '../method';
import type { OptionValues } from '../option';
import { CONFIDENCE_OPTION, SEED_OPTION } from '../shared-options';

export const FIT = {
  name: 'fit',
  title: 'Fit Chain from Observations',
  summary: 'estimate a chain from observed paths',
  models: [],
  options: {
    out: { type: 'output', help: 'write the fitted chain as a .markov file' },
    column: {
      type: 'list',
      placeholder: 'ROLE=NAME',
      help: "the column that holds the state, time, duration or subject: a heading, a number or 'none' (repeatable)",
    },
    times: {
      type: 'choice',
      choices: ['jumps', 'visits', 'steps'],
      help: 'what a time marks: a change of state, an inspection, or one step of a DTMC (default: worked out)',
    },
    holding: {
      type: 'list',
      placeholder: 'STATE=MEAN',
      help: 'known mean holding times, which make the rows the jumps of a CTMC (repeatable, or with commas)',
    },
    estimator: {
      type: 'choice',
      choices: ['vasd', 'bootstrap'],
      help: 'how the long-run law is read off a single path (default: vasd)',
    },
    resamples: { type: 'count', min: 2, help: 'bootstrap resamples' },
    dates: { type: 'choice', choices: ['dmy', 'mdy', 'ymd'], help: 'the order in dates such as 03/04/2024' },
    ...GRID_OPTIONS,
    ...SEED_OPTION,
    ...CONFIDENCE_OPTION,
  },
} as const satisfies MethodDescription;

export type FitOptions = OptionValues<typeof FIT.options>;
