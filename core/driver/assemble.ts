import { limitReached } from '../limits';
import type { Model } from '../model/model';
import { builtChain } from '../model/to-chain';
import { reportDiagnostics } from '../report/failure';
import type { Findings, Law, Report, StateEstimate } from '../report/report';
import { nthLargest } from '../statistics/selection';
import { type Experiment, reportedOptions } from './experiment';

/** How much one report may list: the reports of a sweep share the limits. */
export interface Room {
  states: number;
  bytes: number;
}

/** Turns a method's findings into a report of bounded size. */
export function assemble(
  experiment: Experiment,
  model: Model | undefined,
  findings: Findings,
  room: Room,
  seconds: number,
): Report {
  const { diagnostics, distribution, final, chosenOptions, ...answer } = findings;
  const lists = listLaws({ distribution, final }, experiment.driverOptions.top, room);
  const what = 'The names of the states make the report too large; list fewer with --top';
  const refusals = lists ? [] : [limitReached('reportBytes', experiment.limits, what).diagnostic];
  return withoutUndefined({
    format: 1,
    command: experiment.method.name,
    line: experiment.line,
    options: reportedOptions(experiment, chosenOptions),
    sweep: experiment.sweep,
    model: model && describeModel(model),
    diagnostics: reportDiagnostics([...diagnostics, ...refusals]),
    ...answer,
    ...lists,
    timing: { seconds: Number(seconds.toPrecision(3)) },
  });
}

function withoutUndefined(report: Report): Report {
  return Object.fromEntries(Object.entries(report).filter(([, value]) => value !== undefined)) as Report;
}

function describeModel(model: Model): Report['model'] {
  const chain = builtChain(model);
  return {
    kind: model.type === 'source' ? 'source' : model.kind,
    ...(chain && { states: chain.size, transitions: chain.target.length }),
  };
}

type Lists = Pick<Report, 'distribution' | 'final' | 'truncated'>;

/** Undefined if the names do not fit. */
function listLaws(
  laws: Pick<Findings, 'distribution' | 'final'>,
  top: number | undefined,
  room: Room,
): Lists | undefined {
  const most = Math.min(top ?? Infinity, room.states);
  const lists: Lists = {};
  let bytes = 0;
  for (const key of ['distribution', 'final'] as const) {
    const law = laws[key];
    if (!law) continue;
    const entries: StateEstimate[] = (lists[key] = []);
    for (const index of likeliest(law, most, top !== undefined)) {
      const entry = law.entry(index);
      if ((bytes += entry.state.length) > room.bytes) return undefined;
      entries.push(entry);
    }
    if (law.values.length > most) lists.truncated = true;
  }
  return lists;
}

/** The `most` likeliest states: by probability if `sorted`, else in the model's order. */
function likeliest({ values }: Law, most: number, sorted: boolean): number[] {
  const cutoff = values.length > most ? nthLargest(values, most) : -Infinity;
  let tiesLeft = most;
  for (let i = 0; i < values.length; i++) if (values[i] > cutoff) tiesLeft--;
  const kept = [];
  for (let i = 0; i < values.length; i++) {
    if (values[i] > cutoff || (values[i] === cutoff && tiesLeft-- > 0)) kept.push(i);
  }
  if (sorted) kept.sort((a, b) => values[b] - values[a]);
  return kept;
}
