/**
 * Balanced failure biasing. In a biased cycle the failures together get half the
 * chance at each step, shared equally, and what the cycle earns is weighted by its likelihood ratio.
 */
import type { Stream } from '../../../random/stream';
import type { Place } from './terrain';

const FAILURE_CHANCE = 0.5;
/** Low enough to bring a cycle home soon, yet it finds the worse states that lie a few failures further. */
const MILD_CHANCE = 0.2;

/** One cycle's moves and its likelihood ratio so far. */
export class Sampler {
  weight = 1;
  /** The part of the weight that comes from choosing between failures and the rest. */
  private classWeight = 1;
  /** The weight when the cycle turned to mild biasing. */
  private mildFrom?: number;

  constructor(private readonly stream: Stream) {}

  restart(): void {
    this.weight = this.classWeight = 1;
    this.mildFrom = undefined;
  }

  plainMove({ rates, failureRate, otherRate }: Place): number {
    return this.pick(rates, 0, failureRate + otherRate);
  }

  biasedMove(place: Place): number {
    const { rates, failures, failureRate, otherRate } = place;
    if (failures === 0) return this.plainMove(place);
    const total = failureRate + otherRate;
    // Each loop without a rare step would double the weight, until the variance is infinite. Easing off
    // once it passes 1 makes it grow by a constant instead.
    const wanted = FAILURE_CHANCE / Math.max(1, this.classWeight);
    const otherChance = Math.min(otherRate / total, 1 - wanted);
    if (otherChance > 0 && this.stream.uniform() < otherChance) {
      this.scale(otherRate / total / otherChance);
      return this.pick(rates, failures, otherRate);
    }
    this.scale(failureRate / total / Math.max(failureRate / total, wanted));
    const move = failures > 1 ? this.stream.below(failures) : 0;
    this.weight *= (failures * rates[move]) / failureRate;
    return move;
  }

  /** A plain move, but for a small chance of any failure; so the weight can only grow slowly. */
  mildMove(place: Place): number {
    const { rates, failures, failureRate, otherRate } = place;
    if (failures === 0) return this.plainMove(place);
    this.mildFrom ??= this.weight;
    const forced = this.weight > this.mildFrom ? (MILD_CHANCE * this.mildFrom) / this.weight : MILD_CHANCE;
    const move = this.stream.uniform() < forced ? this.stream.below(failures) : this.plainMove(place);
    const chance = rates[move] / (failureRate + otherRate);
    this.weight *= chance / ((1 - forced) * chance + (move < failures ? forced / failures : 0));
    return move;
  }

  private scale(ratio: number): void {
    this.weight *= ratio;
    this.classWeight *= ratio;
  }

  /** One of the moves from `first` on, by its rate. */
  private pick(rates: number[], first: number, total: number): number {
    const last = rates.length - 1;
    if (first === last) return first;
    let move = first;
    for (
      let left = this.stream.uniform() * total - rates[move];
      left >= 0 && move < last;
      left -= rates[++move]
    );
    return move;
  }
}
