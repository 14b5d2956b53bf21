/** One task of `rare`: biased and plain cycles in turn. */
import { Refusal } from '../../../diagnostics';
import type { Limits } from '../../../limits';
import type { Key } from '../../../random/key';
import { Stream } from '../../../random/stream';
import { observe } from '../../../statistics/moments';
import { shorten } from '../../../text';
import type { TaskControl, TaskRunner } from '../../method';
import { taskKey } from '../path-runner';
import { noReturn, type Schedule, shareOfTask } from '../schedule';
import { Sampler } from './sampler';
import { COLUMN, DEPTHS, emptyRareTally, type RareTally } from './tally';
import { type Ground, type Place, Terrain } from './terrain';
import { addWeighted } from './weighted';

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
  /** The steps that stay fully biased once a cycle has met the target and seen every reward change. */
  lingering: number;
  /** Nor is a cycle worth the full bias once its weight is below this. */
  leastWeight: number;
  /** The positions of the rewards that can change. */
  varying: number[];
}

/** With half the steps failures, a cycle could wander for ever. */
const MOST_BIASED_STEPS = 1000;
const STEPS_PER_CHECK = 1000;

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
    this.tally = emptyRareTally(terrain.home.rewards.length + job.states);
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
    let awaitsHit = job.ground.target !== undefined;
    let unchanged = job.varying.length;
    let lastFullyBiased = Infinity;
    let [depth, furthest] = [0, 0];
    sampler.restart();
    for (let place = terrain.home, step = 1; ; step++) {
      if (!this.mayStep(step)) return false;
      place = terrain.follow(place, this.biasedMove(place, step, lastFullyBiased));
      const { weight } = sampler;
      if (awaitsHit && place.isTarget) {
        awaitsHit = false;
        this.earn(COLUMN.hit, weight);
        if (job.endsAtTarget) {
          this.earn(COLUMN.metAll, weight);
          break;
        }
      }
      if (place === terrain.home) break;
      // A stay is weighted by the moves that led to it; later ones would only add noise.
      const time = weight * this.holdingOf(place);
      if (awaitsHit) this.earn(COLUMN.timeBeforeHit, time);
      unchanged -= this.stay(place, time);
      // Where every state is sought, the full bias never ends.
      if (job.states > 0) continue;
      const hasMetAll = !awaitsHit && unchanged <= 0;
      if (hasMetAll && earned[COLUMN.metAll] === 0) this.earn(COLUMN.metAll, weight);
      if (!hasMetAll && place.distance > furthest && depth < DEPTHS) {
        furthest = place.distance;
        this.earn(COLUMN.depths + depth++, weight);
      }
      if (hasMetAll || weight < job.leastWeight)
        lastFullyBiased = Math.min(lastFullyBiased, step + job.lingering);
    }
    this.closeBiasedCycle();
    return true;
  }

  /** Earns a weighted time in a place, and gives how many rewards changed for the first time in this cycle. */
  private stay(place: Place, time: number): number {
    const { home } = this.terrain;
    let firstChanges = 0;
    this.earn(COLUMN.timeAway, time);
    for (const reward of this.job.varying) {
      const change = place.rewards[reward] - home.rewards[reward];
      if (change === 0) continue;
      if (this.earned[COLUMN.rewards + reward] === 0) firstChanges++;
      this.earn(COLUMN.rewards + reward, change * time);
    }
    if (this.job.states > 0) this.earn(COLUMN.rewards + home.rewards.length + Number(place.state), time);
    return firstChanges;
  }

  private closeBiasedCycle(): void {
    const { earned, touched } = this;
    const { biased } = this.tally;
    biased.cycles++;
    for (let column = touched.pop(); column !== undefined; column = touched.pop()) {
      addWeighted(biased, column, earned[column]);
      earned[column] = 0;
    }
  }

  private biasedMove(place: Place, step: number, lastFullyBiased: number): number {
    const { sampler, tally } = this;
    if (place.neglectedChance < tally.neglected.chance)
      tally.neglected = { chance: place.neglectedChance, from: this.terrain.nameOf(place) };
    if (step > MOST_BIASED_STEPS) return sampler.plainMove(place);
    return step > lastFullyBiased ? sampler.mildMove(place) : sampler.biasedMove(place);
  }

  private earn(column: number, amount: number): void {
    if (this.earned[column] === 0) this.touched.push(column);
    this.earned[column] += amount;
  }

  private mayStep(step: number): boolean {
    const { schedule, limits } = this.job;
    if (step > schedule.longestCycle)
      throw noReturn(schedule, this.terrain.nameOf(this.terrain.home), limits);
    if (++this.tally.steps % STEPS_PER_CHECK !== 0 || !this.control.shouldStop(Math.min(1, this.done())))
      return true;
    this.tally.openSteps = step;
    return false;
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
