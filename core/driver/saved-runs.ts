import { Refusal } from '../diagnostics';
import type { Input, Reading, RunLine } from '../formats/input';
import { readModel } from '../formats/read-model';
import { parseLimits } from '../limits';
import { flagName, type Options, parseOptions } from '../methods/option';
import { findMethod, optionsOf, RUN_OPTIONS } from '../methods/table';
import { unattended } from '../work';
import { type Experiment, experimentsOf, outputsOf } from './experiment';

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
      return experimentsOf(run.command, overridden(run, overrides as Options));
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
  // Otherwise opening someone's model and pressing Run could overwrite any file.
  const [output] = outputsOf(table, run.options);
  if (output)
    throw new Refusal(
      'usage',
      `A run line cannot write files. Pass --${flagName(output)} on the command line.`,
    );
  const options: Record<string, unknown> = { ...run.options };
  for (const [key, value] of Object.entries(overrides)) {
    const flag = flagName(key);
    if (key in table) options[flag] = Array.isArray(value) ? [...(run.options[flag] ?? []), ...value] : value;
  }
  return options;
}
