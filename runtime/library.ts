/** The package's exports: the commands of `markov`, as functions. */
import type { ReadOptions } from '../core/formats/read-options';
import type { ConvertOptions } from '../core/methods/convert/description';
import type { CouplingOptions } from '../core/methods/coupling/description';
import type { FitOptions } from '../core/methods/fit/description';
import type { OptionValues } from '../core/methods/option';
import type { PerfectOptions } from '../core/methods/perfect/description';
import type { RegenerativeOptions } from '../core/methods/regenerative/description';
import type { DRIVER_OPTIONS } from '../core/methods/shared-options';
import type { SimulateOptions } from '../core/methods/simulate/description';
import type { SolveOptions } from '../core/methods/solve/description';
import type { RUN_OPTIONS } from '../core/methods/table';
import type { Report, ReportSet } from '../core/report/report';
import { reportsOf } from '../core/report/status';
import { hasAnswer, runInThreads } from './jobs';

export type { Estimate, Report, ReportSet } from '../core/report/report';

/** A file, or text. With both, the text is read, and the path only hints at its format. */
export type ModelSource = { path: string; text?: string } | { path?: string; text: string };

type Common = Omit<OptionValues<typeof DRIVER_OPTIONS>, 'sweep'> & {
  signal?: AbortSignal;
  onProgress?(progress: { stage: string; fraction?: number }): void;
};

/** A sweep gives a report for each point. */
interface Command<Options> {
  (model: ModelSource, options: Partial<Options> & Common & { sweep: string[] }): Promise<ReportSet>;
  (model: ModelSource, options?: Partial<Options> & Common): Promise<Report>;
}

/** There is no answer. `report` holds the diagnostics, as `--json` would print them. */
export class MarkovError extends Error {
  override readonly name = 'MarkovError';

  constructor(readonly report: Report | ReportSet) {
    const diagnostics = reportsOf(report).flatMap((each) => each.diagnostics);
    const first = diagnostics.find(({ severity }) => severity === 'error');
    super(`${first?.line ? `line ${first.line}: ` : ''}${first?.code}: ${first?.message}`);
  }
}

function command<Options>(name: string): Command<Options> {
  const call = async ({ path = '', text }: ModelSource, given: Common = {}): Promise<Report | ReportSet> => {
    if (path === '' && text === undefined)
      throw new TypeError(`${name} takes { path } or { text } as its first argument.`);
    const { signal, onProgress, ...options } = given;
    const result = await runInThreads(
      { command: name, file: { path, text }, options },
      { signal, onProgress },
    );
    // Finding errors is what check is for.
    if (name !== 'check' && !hasAnswer(result)) throw new MarkovError(result);
    return result;
  };
  return call as Command<Options>;
}

export const check = command<ReadOptions>('check');
export const solve = command<SolveOptions & ReadOptions>('solve');
export const perfect = command<PerfectOptions & ReadOptions>('perfect');
export const coupling = command<CouplingOptions & ReadOptions>('coupling');
export const regenerative = command<RegenerativeOptions & ReadOptions>('regenerative');
export const simulate = command<SimulateOptions & ReadOptions>('simulate');
export const fit = command<FitOptions>('fit');
export const convert = command<ConvertOptions & ReadOptions>('convert');
export const run = command('run') as (
  model: ModelSource,
  options?: OptionValues<typeof RUN_OPTIONS> & Common,
) => Promise<ReportSet>;
