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
  const kept = { ...run.options };
  if (overrides.precision !== undefined) for (const size of SIZES[run.command] ?? []) delete kept[size];
  const named = [overrides.set ?? [], overrides.sweep ?? []].flat().map((each) => nameIn(String(each)));
  kept.sweep &&= kept.sweep.filter((sweep) => !named.includes(nameIn(sweep)));
  if (kept.sweep?.length === 0) delete kept.sweep;

  const options: Record<string, unknown> = { ...kept };
  for (const [key, value] of Object.entries(overrides)) {
    const flag = flagName(key);
    if (key in table) options[flag] = Array.isArray(value) ? [...(kept[flag] ?? []), ...value] : value;
  }
  return options;
}
