/** One task of `rare`: biased and plain cycles in turn. */
import { Refusal } from '../../../diagnostics';
import type { Limits } from '../../../limits';
import type { Key } from '../../../random/key';
import { Stream } from '../../../random/stream';
import { emptyMoments, type Moments, observe } from '../../../statistics/moments';
import { shorten } from '../../../text';
import type { TaskControl, TaskRunner } from '../../method';
import { taskKey } from '../path-runner';
import { noReturn, type Schedule, shareOfTask } from '../schedule';
import { Sampler } from './sampler';
import { type Ground, type Place, Terrain } from './terrain';
import { addWeighted, emptyWeighted, type Weighted } from './weighted';

export interface RareJob {
  ground: Ground;
  schedule: Schedule;
  key: Key;
  limits: Limits;
  /** The share of cycles that are biased. */
  split: number;
  /** Whether cycles end at the target, from which the chain does not return. */
  endsAtTarget: boolean;
  /** How many states get an estimate of their own: all, or none. */
  states: number;
  /** The steps that stay biased once a cycle has met the target and seen every reward change. */
  lingering: number;
  /** Nor is a cycle worth biasing once its weight is below this. */
  leastWeight: number;
  /** The positions of the rewards that can change. */
  varying: number[];
}

/**
 * The columns of `RareTally.biased`. `metAll` is earned on meeting the target and a change of every
 * reward. The rewards, taken about their values at home, are followed by the states.
 */
export const COLUMN = { hit: 0, metAll: 1, timeAway: 2, timeBeforeHit: 3, rewards: 4 } as const;

export interface RareTally {
  steps: number;
  biased: Weighted;
  /** Of the plain cycles: their time away from home, and the part of it before the target. */
  timeAway: Moments;
  timeBeforeHit: Moments;
}

/** With half the steps failures, a cycle could wander for ever. */
const MOST_BIASED_STEPS = 1000;
const STEPS_PER_CHECK = 1000;

export function emptyRareTally({ ground, states }: RareJob): RareTally {
  const { rewards } = ground.by === 'rows' ? ground.chain : ground.system;
  return {
    steps: 0,
    biased: emptyWeighted(COLUMN.rewards + rewards.length + states),
    timeAway: emptyMoments(),
    timeBeforeHit: emptyMoments(),
  };
}

export function createRareRunner(job: RareJob, terrain = new Terrain(job.ground)): TaskRunner<RareTally> {
  return (task, control) => new RareTask(job, terrain, task, control).perform();
}

class RareTask {
  private readonly tally: RareTally;
  private readonly sampler: Sampler;
  private readonly share: number;
  /** What the current biased cycle has earned, and in which columns. */
  private readonly earned: Float64Array;
  private readonly touched: number[] = [];
  private cycles = 0;

  constructor(
    private readonly job: RareJob,
    private readonly terrain: Terrain,
    task: number,
    private readonly control: TaskControl,
  ) {
    this.tally = emptyRareTally(job);
    this.sampler = new Sampler(new Stream(taskKey(job.key, task)));
    this.share = shareOfTask(job.schedule, task);
    this.earned = new Float64Array(this.tally.biased.sum.length);
  }

  perform(): RareTally {
    const { tally, job } = this;
    // Every task has a cycle of each kind.
    for (; this.cycles < 2 || this.done() < 1; this.cycles++) {
      const isBiased =
        this.cycles < 2 ? this.cycles === 0 : tally.biased.cycles < job.split * (this.cycles + 0.5);
      if (!(isBiased ? this.biasedCycle() : this.plainCycle())) break;
    }
    return tally;
  }

  private done(): number {
    return (this.job.schedule.unit === 'steps' ? this.tally.steps : this.cycles) / this.share;
  }

  /** False if the task was stopped. */
  private plainCycle(): boolean {
    const { terrain, sampler, tally } = this;
    let away = 0;
    let beforeHit = 0;
    let hasHit = false;
    for (let place = terrain.home, step = 1; ; step++) {
      if (!this.mayStep(step)) return false;
      place = terrain.follow(place, sampler.plainMove(place));
      hasHit ||= place.isTarget;
      if (place === terrain.home || (hasHit && this.job.endsAtTarget)) break;
      const holding = this.holdingOf(place);
      away += holding;
      if (!hasHit) beforeHit += holding;
    }
    observe(tally.timeAway, away);
    observe(tally.timeBeforeHit, beforeHit);
    return true;
  }

  private biasedCycle(): boolean {
    const { terrain, sampler, job, earned } = this;
    const { home } = terrain;
    const firstState = COLUMN.rewards + home.rewards.length;
    let awaitsHit = job.ground.target !== undefined;
    let unchanged = job.varying.length;
    let lastBiased = MOST_BIASED_STEPS;
    sampler.restart();
    for (let place = home, step = 1; ; step++) {
      if (!this.mayStep(step)) return false;
      place = terrain.follow(
        place,
        step <= lastBiased ? sampler.biasedMove(place) : sampler.plainMove(place),
      );
      if (awaitsHit && place.isTarget) {
        awaitsHit = false;
        this.earn(COLUMN.hit, sampler.weight);
        if (job.endsAtTarget) {
          this.earn(COLUMN.metAll, sampler.weight);
          break;
        }
      }
      if (place === home) break;
      // A stay is weighted by the moves that led to it; later ones would only add noise.
      const time = sampler.weight * this.holdingOf(place);
      this.earn(COLUMN.timeAway, time);
      if (awaitsHit) this.earn(COLUMN.timeBeforeHit, time);
      for (const reward of job.varying) {
        const change = place.rewards[reward] - home.rewards[reward];
        if (change === 0) continue;
        if (earned[COLUMN.rewards + reward] === 0) unchanged--;
        this.earn(COLUMN.rewards + reward, change * time);
      }
      if (job.states > 0) {
        this.earn(firstState + Number(place.state), time);
        continue;
      }
      const hasMetAll = !awaitsHit && unchanged <= 0;
      if (hasMetAll && earned[COLUMN.metAll] === 0) this.earn(COLUMN.metAll, sampler.weight);
      if (hasMetAll || sampler.weight < job.leastWeight)
        lastBiased = Math.min(lastBiased, step + job.lingering);
    }
    this.tally.biased.cycles++;
    for (let column = this.touched.pop(); column !== undefined; column = this.touched.pop()) {
      addWeighted(this.tally.biased, column, earned[column]);
      earned[column] = 0;
    }
    return true;
  }

  private earn(column: number, amount: number): void {
    if (this.earned[column] === 0) this.touched.push(column);
    this.earned[column] += amount;
  }

  private mayStep(step: number): boolean {
    const { schedule, limits } = this.job;
    if (step > schedule.longestCycle)
      throw noReturn(schedule, this.terrain.nameOf(this.terrain.home), limits);
    return ++this.tally.steps % STEPS_PER_CHECK !== 0 || !this.control.shouldStop(Math.min(1, this.done()));
  }

  private holdingOf(place: Place): number {
    if (place.rates.length > 0) return 1 / (place.failureRate + place.otherRate);
    throw noWayOut(this.terrain.nameOf(place));
  }
}

export function noWayOut(state: string): Refusal {
  return new Refusal(
    'reducible',
    `The state ${shorten(state)} has no way out, so the chain does not return and has no cycles. If it is the failure, ` +
      'name it with --until, for the mean time to reach it; otherwise add a repair, or use simulate.',
  );
}
