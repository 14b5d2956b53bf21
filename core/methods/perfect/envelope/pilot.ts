/**
 * Trial runs, on draws that no sample uses. They go forward, since the times at which a box closes have
 * the same law either way, and they count updates, so that a seed fixes what they find.
 */
import type { EnvelopeKernel } from '../../../kernel/envelope/kernel';
import type { EventSystem } from '../../../model/event-system';
import { deriveKey } from '../../../random/key';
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
  steps: number;
  cover: Cover;
  /** The total width of the box at the start, when about a quarter of the work was done, and at the end. */
  widths: { start: number; earlier: number; end: number };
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

export function runPilot(
  system: EventSystem,
  kernel: EnvelopeKernel,
  request: PilotRequest,
  context: MethodContext,
): Tuning | Stall {
  const begin = (cover: Cover, run: number): Cover => {
    cover.machine.setKey(key);
    cover.machine.run.seed(run);
    cover.work = 0;
    cover.start();
    return cover;
  };
  const endsWithin = (cover: Cover, budget: number): boolean => {
    while (cover.size > 1 && !(request.stopsOnReward && cover.agreedReward() !== undefined)) {
      if (cover.work >= budget) return false;
      context.checkpoint('Trying the envelope', cover.work / request.budget);
      cover.advance(Math.ceil((cover.time + 1) / 32));
    }
    return true;
  };
  const key = deriveKey(context.key, 'pilot', 'envelope');
  const splitAt = request.maySplit
    ? Math.min(MOST_SPLIT_STATES, Math.floor(MOST_SPLIT_CELLS / system.cellCount))
    : 1;

  // The box alone is tried first. While it is small and still open, splitting gets as much work.
  const whole = begin(new Cover(system, kernel, 1), 0);
  const widths = { start: widthOf(whole), earlier: 0, end: widthOf(whole) };
  let split: Cover | undefined;
  let winner: Cover | undefined;
  for (
    let budget = request.budget / 4 ** Math.max(0, Math.floor(Math.log2(request.budget / FIRST_BUDGET) / 2));
    !winner;
    budget *= 4
  ) {
    const isLate = budget > request.budget / 16;
    if (budget > request.budget || (isLate && request.hasAlternative?.()))
      return { steps: whole.time, cover: whole, widths };
    if (endsWithin(whole, budget)) winner = whole;
    else if (split || whole.machine.run.volume(splitAt) <= splitAt) {
      split ??= begin(new Cover(system, kernel, splitAt), 0);
      if (endsWithin(split, budget)) winner = split;
    }
    Object.assign(widths, { earlier: widths.end, end: widthOf(whole) });
  }

  const runs = [{ time: winner.time, work: winner.work }];
  const job = request.samples === undefined ? USUAL_JOB : request.samples * winner.work;
  for (
    let spent = winner.work;
    runs.length < MOST_RUNS && spent < Math.max(ALWAYS_AFFORDABLE, SHARE_OF_JOB * job);
    spent += winner.work
  ) {
    if (!endsWithin(begin(winner, runs.length), request.budget))
      return {
        steps: winner.time,
        cover: winner,
        widths: { ...widths, earlier: widthOf(winner), end: widthOf(winner) },
      };
    runs.push({ time: winner.time, work: winner.work });
  }
  return { ...bestHorizon(runs, kernel), splitAt: winner.splitAt };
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
      for (; horizon < time; horizon *= 2) wasted += (work * horizon) / time + PER_SAMPLE;
      return wasted + work + (horizon - time) * afterClosing + PER_SAMPLE;
    });
  const best = runs.map(({ time }) => Math.max(1, time)).reduce((a, b) => (costAt(a) <= costAt(b) ? a : b));
  const horizon = Math.ceil(best * (1 + 0.3 / runs.length));
  return { horizon, meanTime: mean(({ time }) => time), cost: costAt(horizon) };
}
