/**
 * Trial runs, on draws that no sample uses. They go forward, since the times at which a box closes have
 * the same law either way, and they count updates, so that a seed fixes what they find.
 */
import type { EnvelopeKernel } from '../../../kernel/envelope/kernel';
import type { EventSystem } from '../../../model/event-system';
import { deriveKey, type Key } from '../../../random/key';
import type { MethodContext } from '../../method';
import { Cover, OPERATIONS_PER_UPDATE } from './cover';

export interface Tuning {
  /** The first horizon, in steps. */
  horizon: number;
  /** 1 if the box closes without splitting. */
  splitAt: number;
  meanTime: number;
  /** Updates for one sample. */
  cost: number;
}

/** A run that did not end. */
export interface Stall {
  cover: Cover;
  /** The total width of the box at the start, and then each time that the work had grown fourfold. */
  widths: number[];
}

export interface PilotRequest {
  /** Updates for one run. */
  budget: number;
  samples?: number;
  maySplit: boolean;
  /** Asked after the first run has used a sixteenth of its budget: if there is another way, the pilot ends. */
  hasAlternative?: () => boolean;
  /** A run ends once the kernel's reward is settled. */
  stopsOnReward: boolean;
}

const MOST_SPLIT_STATES = 1024;
const MOST_SPLIT_CELLS = 2 ** 20;
const FIRST_BUDGET = 2e4;
const MOST_RUNS = 64;
/** The pilot runs on one thread, so it is kept to a small share of the whole job. */
const SHARE_OF_JOB = 1 / 40;
const ALWAYS_AFFORDABLE = 1e6;
const USUAL_JOB = 2e8;
/** Updates spent on starting and finishing a sample. */
const PER_SAMPLE = 150;

/**
 * How far back an attempt starts. The time to close varies little in a large model, so the second attempt
 * goes only half as far again; after that the horizon doubles.
 */
export function horizonAt(first: number, attempt: number): number {
  return attempt === 0 ? first : Math.ceil(first * 1.5) * 2 ** (attempt - 1);
}

export class Pilot {
  private readonly key: Key;

  constructor(
    private readonly system: EventSystem,
    private readonly kernel: EnvelopeKernel,
    private readonly request: PilotRequest,
    private readonly context: MethodContext,
  ) {
    this.key = deriveKey(context.key, 'pilot', 'envelope');
  }

  tune(): Tuning | Stall {
    const { samples, budget } = this.request;
    const cover = this.firstToEnd();
    if (!(cover instanceof Cover)) return cover;
    const runs = [{ time: cover.time, work: cover.work }];
    const job = samples === undefined ? USUAL_JOB : samples * cover.work;
    let spare = Math.max(ALWAYS_AFFORDABLE, SHARE_OF_JOB * job);
    while (runs.length < MOST_RUNS && (spare -= cover.work) > 0) {
      const widths = [widthOf(this.begin(cover, runs.length))];
      if (!this.endsWithin(cover, budget))
        return { cover, widths: [...widths, widthOf(cover), widthOf(cover)] };
      runs.push({ time: cover.time, work: cover.work });
    }
    return { ...bestHorizon(runs, this.kernel), splitAt: cover.splitAt };
  }

  /** The box alone is tried first. While it is small and still open, splitting gets as much work. */
  private firstToEnd(): Cover | Stall {
    const { system, kernel } = this;
    const { budget, maySplit, hasAlternative } = this.request;
    const splitAt = maySplit
      ? Math.min(MOST_SPLIT_STATES, Math.floor(MOST_SPLIT_CELLS / system.cellCount))
      : 1;
    const whole = this.begin(new Cover(system, kernel, 1), 0);
    const widths = [widthOf(whole)];
    let split: Cover | undefined;
    const rounds = Math.max(0, Math.floor(Math.log2(budget / FIRST_BUDGET) / 2));
    for (let left = rounds; left >= 0 && !(left < 2 && hasAlternative?.()); left--) {
      if (this.endsWithin(whole, budget / 4 ** left)) return whole;
      if (whole.machine.run.volume(splitAt) <= splitAt)
        split ??= this.begin(new Cover(system, kernel, splitAt), 0);
      if (split && this.endsWithin(split, budget / 4 ** left)) return split;
      widths.push(widthOf(whole));
    }
    return { cover: whole, widths };
  }

  private begin(cover: Cover, run: number): Cover {
    cover.machine.setKey(this.key);
    cover.machine.run.seed(run);
    cover.work = 0;
    cover.start();
    return cover;
  }

  private endsWithin(cover: Cover, budget: number): boolean {
    while (cover.size > 1 && !(this.request.stopsOnReward && cover.agreedReward() !== undefined)) {
      if (cover.work >= budget) return false;
      this.context.checkpoint('Trying the envelope', cover.work / this.request.budget);
      cover.advance(Math.ceil((cover.time + 1) / 32));
    }
    return true;
  }
}

function widthOf(cover: Cover): number {
  const { low, high } = cover.bounds();
  return low.reduce((sum, value, cell) => sum + high[cell] - value, 0);
}

/** The first horizon that would have made the pilot's runs cheapest, with a margin for their being few. */
function bestHorizon(
  runs: readonly { time: number; work: number }[],
  kernel: EnvelopeKernel,
): Omit<Tuning, 'splitAt'> {
  const mean = (of: (run: (typeof runs)[number]) => number): number =>
    runs.reduce((sum, run) => sum + of(run), 0) / runs.length;
  const afterClosing = kernel.cost.state / OPERATIONS_PER_UPDATE;
  const costAt = (first: number): number =>
    mean(({ time, work }) => {
      let [horizon, wasted] = [first, 0];
      for (let attempt = 1; horizon < time; horizon = horizonAt(first, attempt++))
        wasted += (work * horizon) / time + PER_SAMPLE;
      return wasted + work + (horizon - time) * afterClosing + PER_SAMPLE;
    });
  const best = runs.map(({ time }) => Math.max(1, time)).reduce((a, b) => (costAt(a) <= costAt(b) ? a : b));
  const horizon = Math.ceil(best * (1 + 0.3 / runs.length));
  return { horizon, meanTime: mean(({ time }) => time), cost: costAt(horizon) };
}
