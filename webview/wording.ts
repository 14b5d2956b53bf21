import { flagName } from '../core/methods/option';
import { findMethod } from '../core/methods/table';
import type { Report } from '../core/report/report';
import { counted } from '../core/text';
import { percent } from './drawing/text';

export function commandTitle({ command }: Report): string {
  return findMethod(command)?.title.replace(/^Run /, '') ?? command;
}

export function intervalName({ options }: Report): string {
  return typeof options.confidence === 'number' ? `${percent(options.confidence)} interval` : 'interval';
}

/** The time averages of a simulation do not quite estimate the value that stands beside them. */
export function exactName({ command, hitting }: Report): string {
  return command === 'simulate' && !hitting ? 'exact long run' : 'exact';
}

/** Which of a model's many laws a report's rewards and distribution belong to. */
export function lawName({ command, options: { at, until } }: Report): string {
  if (command === 'simulate') return until === undefined ? 'averaged over time' : 'averaged until a run ends';
  return at === undefined ? 'in the long run' : `at time ${at}`;
}

/** The law of one headline, where its name does not say; a passage, a coupling time and a fit have none. */
export function lawOfHeadline(report: Report, name: string): string | undefined {
  const { rewards = [], distribution = [], hitting, couplings } = report;
  const isState = distribution.length > 0 && !hitting && !couplings;
  return isState || rewards.some((reward) => reward.name === name) ? lawName(report) : undefined;
}

/** What the time axis counts. */
export function timeUnit({ model }: Report): string {
  return model?.kind === 'ctmc' ? 'time (in the unit of the rates)' : 'steps';
}

const KINDS = { dtmc: 'Discrete-time chain', ctmc: 'Continuous-time chain', source: 'Source with memory' };

export function modelSummary({ model, sweep }: Report): string {
  if (!model) return '';
  const { kind, states, transitions } = model;
  // The counts may differ from point to point.
  if (sweep) return KINDS[kind];
  return [KINDS[kind], states && counted(states, 'state'), transitions && counted(transitions, 'transition')]
    .filter(Boolean)
    .join(' · ');
}

/** The swept parameters' values for one report, as in `n = 3, beta = 0.2`. */
export function sweepPoint({ sweep = {} }: Report): string {
  return Object.entries(sweep)
    .map(([name, value]) => `${name} = ${value}`)
    .join(', ');
}

/** The options of `report` that `other` does not share, spelled as on a `run` line. */
export function differingOptions(report: Report, other: Report | undefined): string {
  return Object.entries(report.options)
    .filter(([key, value]) => String(other?.options[key]) !== String(value))
    .flatMap(([key, value]) => [value].flat().map((each) => `${flagName(key)}=${each}`))
    .join(' ');
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
