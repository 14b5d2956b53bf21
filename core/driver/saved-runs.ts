import { Refusal } from '../diagnostics';
import type { Input, Reading, RunLine } from '../formats/input';
import { readModel } from '../formats/read-model';
import { parseLimits } from '../limits';
import { flagName, type Options, parseOptions } from '../methods/option';
import { findMethod, optionsOf, RUN_OPTIONS } from '../methods/table';
import { unattended } from '../work';
import { type Experiment, experimentsOf, nameIn } from './experiment';

/** The options of each command whose place `--precision` takes. */
const SIZES: Record<string, string[] | undefined> = {
  perfect: ['samples'],
  coupling: ['samples'],
  regenerative: ['steps', 'cycles'],
  simulate: ['runs'],
};

/** The experiments of a file's `run` lines, or the reading that failed. `given` overrides their options. */
export async function savedExperiments(
  input: Input,
  given: Readonly<Record<string, unknown>>,
): Promise<Experiment[] | Reading> {
  const { line, ...overrides } = parseOptions(RUN_OPTIONS, given);
  const reading = await readModel(input, overrides, unattended(parseLimits(overrides.limit ?? [])));
  if (!reading.model) return reading;
  const runs = (reading.runs ?? []).filter(({ range }) => line === undefined || range.line === line);
  if (runs.length === 0) {
    const where = line === undefined ? 'This file has no run line' : `Line ${line} is not a run line`;
    throw new Refusal(
      'no-runs',
      `${where}. Add one such as "run solve", or use a command such as solve directly.`,
    );
  }
  return runs.flatMap((run) => {
    try {
      const experiments = experimentsOf(run.command, overridden(run, overrides as Options));
      return experiments.map((experiment) => ({ ...experiment, line: run.range.line }));
    } catch (thrown) {
      throw thrown instanceof Refusal
        ? new Refusal(thrown.diagnostic.code, thrown.message, run.range)
        : thrown;
    }
  });
}

function overridden(run: RunLine, overrides: Options): Record<string, unknown> {
  const method = findMethod(run.command);
  const table = method ? optionsOf(method) : {};
  const kept = withoutReplaced(run, overrides);
  const options: Record<string, unknown> = { ...kept };
  for (const [key, value] of Object.entries(overrides)) {
    const flag = flagName(key);
    if (key in table) options[flag] = Array.isArray(value) ? [...(kept[flag] ?? []), ...value] : value;
  }
  return options;
}

/** A run line's options, less a size that `--precision` replaces and the sweeps of parameters given anew. */
function withoutReplaced(
  { command, options }: RunLine,
  { precision, set, sweep }: Options,
): RunLine['options'] {
  const sizes = precision === undefined ? [] : (SIZES[command] ?? []);
  const given = [set ?? [], sweep ?? []].flat().map((setting) => nameIn(String(setting)));
  const sweeps = options.sweep?.filter((each) => !given.includes(nameIn(each))) ?? [];
  const entries = Object.entries({ ...options, sweep: sweeps });
  return Object.fromEntries(entries.filter(([flag, values]) => values.length > 0 && !sizes.includes(flag)));
}
