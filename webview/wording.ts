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

/** A simulation of finite length does not quite estimate the value that stands beside it. */
export function exactName({ command }: Report): string {
  return command === 'simulate' ? 'exact long run' : 'exact';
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
