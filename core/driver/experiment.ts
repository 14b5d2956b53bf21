import { Refusal } from '../diagnostics';
import { READ_OPTIONS, type ReadOptions } from '../formats/read-options';
import { type Limits, parseLimits } from '../limits';
import type { MethodDescription } from '../methods/method';
import { flagName, type Options, type OptionTable, type OptionValues, parseOptions } from '../methods/option';
import { DRIVER_OPTIONS } from '../methods/shared-options';
import { findMethod, METHODS, optionsOf } from '../methods/table';
import { type SweepPoint, sweepPoints } from './sweep';

/** One command with checked options, at one point of its sweep if it has one. It gives one report. */
export interface Experiment {
  method: MethodDescription;
  methodOptions: Options;
  readOptions: ReadOptions;
  driverOptions: OptionValues<typeof DRIVER_OPTIONS>;
  limits: Limits;
  /** The `run` line that asked for it. */
  line?: number;
  sweep?: SweepPoint;
}

/** Throws a `usage` refusal for an unknown command or bad options. */
export function experimentsOf(command: string, given: Readonly<Record<string, unknown>>): Experiment[] {
  const method = findMethod(command);
  if (!method) {
    throw new Refusal(
      'usage',
      `There is no command '${command}'. Use one of: ${METHODS.map(({ name }) => name).join(', ')}.`,
    );
  }
  const options = parseOptions(optionsOf(method), given) as Options;
  if ('seed' in method.options) options.seed ??= randomSeed();
  const driverOptions = pick(DRIVER_OPTIONS, options);
  const base: Experiment = {
    method,
    methodOptions: pick(method.options, options) as Options,
    readOptions: method.models.length > 0 ? pick(READ_OPTIONS, options) : {},
    driverOptions,
    limits: parseLimits(driverOptions.limit ?? []),
  };
  if (!driverOptions.sweep) return [base];

  if (method.models.length === 0)
    throw new Refusal('usage', `${command} reads no model, so there is no parameter to sweep.`);
  const [output] = outputsOf(method.options, options);
  if (output)
    throw new Refusal(
      'usage',
      `Every point of a sweep would overwrite --${flagName(output)}. Use --csv, or one run with --set.`,
    );
  return sweepPoints(driverOptions.sweep, base.limits).map((sweep) => {
    const fixed = (base.readOptions.set ?? []).filter((setting) => !Object.hasOwn(sweep, nameIn(setting)));
    const set = [...fixed, ...Object.entries(sweep).map(([name, value]) => `${name}=${value}`)];
    return { ...base, sweep, readOptions: { ...base.readOptions, set } };
  });
}

/** The name in `NAME=VALUE`. */
export function nameIn(setting: string): string {
  return setting.split('=')[0].trim();
}

/** The keys of the given options that name a file to write. */
export function outputsOf(table: OptionTable, options: Readonly<Record<string, unknown>>): string[] {
  return Object.keys(table).filter(
    (key) => table[key].type === 'output' && (options[key] ?? options[flagName(key)]) !== undefined,
  );
}

/** The options that decide a report: not the thread count, nor where files go. */
export function reportedOptions(
  { method, methodOptions, readOptions, driverOptions }: Experiment,
  chosen?: Options,
): Options {
  const { top, timeout, limit } = driverOptions;
  const outputs = outputsOf(method.options, methodOptions);
  const entries = Object.entries({ ...methodOptions, ...readOptions, top, timeout, limit, ...chosen });
  return Object.fromEntries(entries.filter(([key, value]) => value !== undefined && !outputs.includes(key)));
}

function pick<T extends OptionTable>(table: T, options: Options): OptionValues<T> {
  const keys = Object.keys(table).filter((key) => key in options);
  return Object.fromEntries(keys.map((key) => [key, options[key]])) as OptionValues<T>;
}

function randomSeed(): string {
  return String(crypto.getRandomValues(new Uint32Array(1))[0]);
}
