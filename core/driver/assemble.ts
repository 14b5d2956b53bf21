import type { Model } from '../model/model';
import { builtChain } from '../model/to-chain';
import { reportDiagnostics } from '../report/failure';
import type { Findings, Law, Report, StateEstimate } from '../report/report';
import { nthLargest } from '../statistics/selection';
import { type Experiment, reportedOptions } from './experiment';

/** Turns a method's findings into a report that lists at most `mostStates` states. */
export function assemble(
  experiment: Experiment,
  model: Model | undefined,
  findings: Findings,
  mostStates: number,
  seconds: number,
): Report {
  const { diagnostics, distribution, final, chosenOptions, ...answer } = findings;
  const { top } = experiment.driverOptions;
  const most = Math.min(top ?? Infinity, mostStates);
  const list = (law?: Law): StateEstimate[] | undefined => law && listLaw(law, most, top !== undefined);
  const truncated = [distribution, final].some((law) => law && law.values.length > most);
  return withoutUndefined({
    format: 1,
    command: experiment.method.name,
    options: { ...reportedOptions(experiment), ...chosenOptions },
    sweep: experiment.sweep,
    model: model && describeModel(model),
    diagnostics: reportDiagnostics(diagnostics),
    ...answer,
    distribution: list(distribution),
    final: list(final),
    ...(truncated && { truncated }),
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

/** The `most` likeliest entries: by probability if `sorted`, else in the model's order. */
function listLaw(law: Law, most: number, sorted: boolean): StateEstimate[] {
  const { values } = law;
  const cutoff = values.length > most ? nthLargest(values, most) : -Infinity;
  let tiesLeft = most;
  for (let i = 0; i < values.length; i++) if (values[i] > cutoff) tiesLeft--;
  const kept = [];
  for (let i = 0; i < values.length; i++) {
    if (values[i] > cutoff || (values[i] === cutoff && tiesLeft-- > 0)) kept.push(i);
  }
  if (sorted) kept.sort((a, b) => values[b] - values[a]);
  return kept.map((index) => law.entry(index));
}
