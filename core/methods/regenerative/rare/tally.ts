/** What the cycles of `rare` add up to. Plain data, and mergeable. */
import { emptyMoments, mergeMoments, type Moments } from '../../../statistics/moments';
import { emptyWeighted, mergeWeighted, type Weighted } from './weighted';

export const DEPTHS = 32;

/**
 * The columns of `RareTally.biased`. `metAll` is earned on meeting the target and a change of every
 * reward. Until then, a cycle earns the next of the `depths` each time it gets further from home than
 * before. The rewards, taken about their values at home, are followed by the states.
 */
export const COLUMN = {
  hit: 0,
  metAll: 1,
  timeAway: 2,
  timeBeforeHit: 3,
  depths: 4,
  rewards: 4 + DEPTHS,
} as const;

export interface RareTally {
  steps: number;
  biased: Weighted;
  /** Of the plain cycles: their time away from home, and the part of it before the target. */
  timeAway: Moments;
  timeBeforeHit: Moments;
  /** The least likely move that biased cycles met and did not favour. */
  neglected: { chance: number; from: string };
  /** The steps of a cycle that a time-out cut off. */
  openSteps: number;
}

export function emptyRareTally(rewardsAndStates: number): RareTally {
  return {
    steps: 0,
    biased: emptyWeighted(COLUMN.rewards + rewardsAndStates),
    timeAway: emptyMoments(),
    timeBeforeHit: emptyMoments(),
    neglected: { chance: 1, from: '' },
    openSteps: 0,
  };
}

export function mergeRareTallies(into: RareTally, next: RareTally): void {
  into.steps += next.steps;
  mergeWeighted(into.biased, next.biased);
  mergeMoments(into.timeAway, next.timeAway);
  mergeMoments(into.timeBeforeHit, next.timeBeforeHit);
  if (next.neglected.chance < into.neglected.chance) into.neglected = next.neglected;
  into.openSteps = next.openSteps;
}
