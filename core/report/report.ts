import type { Diagnostic, Range, Severity } from '../diagnostics';
import type { Options } from '../methods/option';
import type { TimeKind } from '../model/chain';
import type { Fit } from './fit';
import type { Structure } from './check';
import type { RuleComparison } from './coupling';
import type { PerfectRun } from './perfect';
import type { SourceSummary } from './source';
import type { Regeneration, Resampled } from './regenerative';
import type { Simulation } from './simulate';
import type { Solution } from './solve';
import type { EnvelopeReport } from './envelope';

/** JSON has no infinity. */
export type Quantity = number | 'inf' | '-inf';

export function quantity(value: number): Quantity {
  return value === Infinity ? 'inf' : value === -Infinity ? '-inf' : value;
}

export function numeric(value: Quantity): number {
  return value === 'inf' ? Infinity : value === '-inf' ? -Infinity : value;
}

/** An exact answer has no `low` and `high`. No part of a report is ever NaN. */
export interface Estimate {
  value: Quantity;
  low?: Quantity;
  high?: Quantity;
  /** An exact answer as a fraction, such as `9/28`. */
  fraction?: string;
  /** Beside a simulated value: what `solve` gives. */
  exact?: Quantity;
  bootstrap?: Resampled;
}

export interface StateEstimate extends Estimate {
  state: string;
  cycles?: number;
}

export interface RewardEstimate extends Estimate {
  name: string;
}

/**
 * A law over states or words that is too long to hold as objects. The driver lists as much of it as
 * `--top` and the limits allow, and `--csv` writes all of it.
 */
export interface Law {
  /** The probabilities, in the model's order. */
  values: ArrayLike<number>;
  entry(index: number): StateEstimate;
}

/** What a report says of the model's question. Each method's own part is typed in its own file. */
export interface Answer {
  /** How the answer was computed, and why in that way, in words for the user. */
  method?: { name: string; reason: string };
  rewards?: RewardEstimate[];
  hitting?: { probability: Estimate; time?: Estimate };

  structure?: Structure;

  solution?: Solution;

  perfect?: PerfectRun;

  couplings?: RuleComparison[];
  /** Other arrangements of the same rules, to show what the heuristics gain. */
  heuristics?: RuleComparison[];

  envelope?: EnvelopeReport;

  source?: SourceSummary;

  simulation?: Simulation;

  regeneration?: Regeneration;

  // fit
  fit?: Fit;

  /** The files that `convert` wrote. */
  written?: string[];
}

/** What a method returns; the driver makes the report of it. */
export interface Findings extends Answer {
  diagnostics: Diagnostic[];
  distribution?: Law;
  final?: Law;
  /** From a method that makes a model, where the others read one. */
  model?: Report['model'];
  /** Options whose defaults the method worked out, to be reported; undefined for one that it did not use. */
  chosenOptions?: Options;
}

export interface ReportedDiagnostic extends Partial<Range> {
  severity: Severity;
  code: string;
  message: string;
  file?: string;
}

export interface Report extends Answer {
  format: 1;
  command: string;
  file?: string;
  /** From `run`: the line that asked for this report. */
  line?: number;
  options: Options;
  /** Counts are given only where the state space was built. */
  model?: { kind: TimeKind | 'source'; states?: number; transitions?: number };
  diagnostics: ReportedDiagnostic[];
  distribution?: StateEstimate[];
  final?: StateEstimate[];
  /** Only the likeliest states are listed. */
  truncated?: true;
  /** The run was cut short, so it leans toward quick samples and is not exact. */
  stopped?: true;
  /** In a sweep: the swept parameters' values for this report. */
  sweep?: Record<string, number | string>;
  timing: { seconds: number };
}

/** From `run`, `--sweep` and several files. */
export interface ReportSet {
  format: 1;
  reports: Report[];
}
