import { READ_OPTIONS } from '../formats/read-options';
import { CHECK } from './check/description';
import { CONVERT } from './convert/description';
import { COUPLING } from './coupling/description';
import { FIT } from './fit/description';
import type { MethodDescription } from './method';
import type { OptionTable } from './option';
import { PERFECT } from './perfect/description';
import { REGENERATIVE } from './regenerative/description';
import { DRIVER_OPTIONS, SAMPLING_OPTIONS } from './shared-options';
import { SIMULATE } from './simulate/description';
import { SOLVE } from './solve/description';

/** Every method. This file pulls in no numerical code, so any front end can afford it. */
export const METHODS: readonly MethodDescription[] = [
  CHECK,
  SOLVE,
  PERFECT,
  COUPLING,
  REGENERATIVE,
  SIMULATE,
  FIT,
  CONVERT,
];

export function findMethod(name: string): MethodDescription | undefined {
  return METHODS.find((method) => method.name === name);
}

/** Every option that a method accepts. */
export function optionsOf(method: MethodDescription): OptionTable {
  return { ...method.options, ...(method.models.length > 0 && READ_OPTIONS), ...DRIVER_OPTIONS };
}

/** The options of `run`. All but `line` override those of each run line that has them. */
export const RUN_OPTIONS = {
  line: { type: 'count', help: 'only the run line at this line number' },
  seed: SAMPLING_OPTIONS.seed,
  confidence: { ...SAMPLING_OPTIONS.confidence, default: undefined },
  precision: SAMPLING_OPTIONS.precision,
  ...READ_OPTIONS,
  ...DRIVER_OPTIONS,
} as const satisfies OptionTable;
