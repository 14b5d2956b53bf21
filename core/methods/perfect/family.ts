/**
 * What a family of exact samplers (listed chains, envelopes, sources) gives the frame. The frame owns
 * tasks, tallies, intervals, the samples file and stopped runs; a family draws one sample at a time.
 */
import type { Diagnostic } from '../../diagnostics';
import type { Key } from '../../random/key';
import type { PerfectPictures } from '../../report/perfect';
import type { Answer } from '../../report/report';
import type { RULES } from './description';

export type Rule = Exclude<(typeof RULES)[number], 'auto'>;

/** The options that concern a family, checked against the model. */
export interface SampleRequest {
  coupling: Rule | 'auto';
  /** States in one sample. */
  length: number;
  /** For a CTMC: the time between them. */
  every: number;
  /** The position, among the model's rewards, of the only one to sample. The length is then 1. */
  stopOn?: number;
  /** How many samples are wanted, if that is known: a pilot should cost a small share of them. */
  samples?: number;
  /** Only `Draw.time` is read, so a family may measure coupling times going forward. */
  timesOnly?: true;
}

/** Made once, on the planning thread. `Setup` and `Trace` are plain data, since they cross threads. */
export interface SamplerPlan<Setup, Trace> {
  /** What `createSampler` needs; its `family` field says whose it is. */
  setup: Setup;
  rule: Rule;
  method: { name: string; reason: string };
  diagnostics: Diagnostic[];
  /** Rough work for one sample, in operations of about 3 ns. It sizes tasks and the default run. */
  cost: number;
  states: StateCoding;
  /** All the model's rewards, in its order. */
  rewards: RewardRange[];
  time: {
    /** What `Draw.time` counts, such as "Coupling time" or "Steps back". */
    name: string;
    bound?: TimeBound;
  };
  /** How many of the run's first samples to draw by `trace`. */
  tracedSamples: number;
  /** The family's own part of the report. Early in a run, or in a stopped one, `traces` may be short. */
  describe(traces: Trace[]): { answer?: Answer; pictures?: PerfectPictures };
}

export interface StateCoding {
  /** Cells in one state. */
  width: number;
  /** Without a tally there is no distribution, and cells are read only for `--samples-out`. */
  tally: boolean;
  /** Where a state is one cell from 0 to `count - 1`: states never sampled are then listed too. */
  count?: number;
  /** With `count`: whether a state is known to have probability 0. */
  isImpossible?(state: number): boolean;
  name(cells: Int32Array): string;
}

/**
 * Sound bounds on a reward, as tight as can be had, or else infinite. Its interval allows for values
 * within them that were never sampled.
 */
export interface RewardRange {
  name: string;
  low: number;
  high: number;
}

/** In each block of `steps` steps, all trajectories meet with at least this probability. */
export interface TimeBound {
  steps: number;
  probability: number;
}

/** One sample; the frame owns the arrays. */
export interface Draw {
  /** `length` states of `width` cells, oldest first. Empty when nobody will read them. */
  cells: Int32Array;
  /** Each reward's mean over those states. Under `stopOn`, only that reward's entry is read. */
  rewards: Float64Array;
  time: number;
}

/** Call at least every 50 ms within a long sample; once it returns true, give the sample up. */
export type Interrupt = () => boolean;

/** Made once in each thread. A sample that cannot be finished is a `Refusal`, never skipped. */
export interface Sampler<Trace> {
  /** Begins a task: the samples that follow depend on this key alone. */
  begin(key: Key): void;
  /** Fills `draw` with the next sample. False only if interrupted. */
  sample(draw: Draw, interrupt: Interrupt): boolean;
  /** The same, and records how the sample came about. Undefined only if interrupted. */
  trace(draw: Draw, interrupt: Interrupt): Trace | undefined;
  /**
   * Present where samples cost less than counting them one by one would. Takes the next `count`, and gives
   * how many took each time. For each state among them it fills `draw`, and tells `found` how often it came.
   */
  readonly sampleMany?: (count: number, draw: Draw, found: (copies: number) => void) => number[];
}
