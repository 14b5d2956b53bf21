/** A source's rewards, as functions of the latest symbols. */
import { limitReached, type Limits } from '../../../limits';
import { type Environment, evaluate } from '../../../model/evaluate';
import { Bounds, termsOf } from '../../../model/memory/bounds';
import { environmentOf } from '../../../model/memory/next-law';
import type { Meter } from '../../../model/memory/pasts';
import type { Reward } from '../../../model/program';
import type { Source } from '../../../model/source';
import type { RewardRange } from '../family';
import type { Process } from './process';

/** Up to this many words, each one's rewards are evaluated once and remembered. */
const MOST_WORDS = 2 ** 16;
/** In operations. */
const EVALUATING_A_NODE = 6;

export function rewardRanges(source: Source): RewardRange[] {
  return source.rewards.map(({ name, value }) => {
    const { low, high } = new Bounds(source, []).of(value);
    return { name, low, high };
  });
}

export class RewardReader {
  /** How many of the latest symbols the rewards read; at least 1. */
  readonly lookback: number;
  private readonly cost: number;
  private readonly environment: Environment;
  private readonly byWord?: (Float64Array | undefined)[];

  constructor(
    private readonly source: Source,
    private readonly rewards: Reward[],
    private readonly process: Process,
    private readonly limits: Limits,
    private readonly meter: Meter,
  ) {
    const bounds = new Bounds(source, []);
    for (const { value } of rewards) bounds.of(value);
    this.lookback = Math.max(1, bounds.lookback);
    if (!(this.lookback <= limits.pastSymbols))
      throw limitReached('pastSymbols', limits, 'A reward reads too far into the past', source.header);
    this.cost = EVALUATING_A_NODE * (bounds.cost + termsOf(bounds.slowestRatio));
    const words = source.alphabet.length ** this.lookback;
    if (words <= MOST_WORDS) this.byWord = Array.from({ length: words }, () => undefined);
    const past = (lag: number): number => source.symbolValues[process.symbolAt(lag)];
    const discounted = (ratio: number): number => {
      let sum = 0;
      for (let lag = termsOf(ratio); lag >= 1; lag--) sum = ratio * (past(lag) + sum);
      return sum;
    };
    this.environment = { locals: [], past, discounted };
  }

  /** The rewards now; not to be changed. */
  read(): Float64Array {
    if (!this.byWord) return this.evaluateAll();
    let word = 0;
    for (let lag = this.lookback; lag >= 1; lag--)
      word = word * this.source.alphabet.length + this.process.symbolAt(lag);
    return (this.byWord[word] ??= this.evaluateAll());
  }

  private evaluateAll(): Float64Array {
    this.meter.charge(this.cost);
    const environment = { ...this.environment, ...environmentOf(this.source, this.limits) };
    return Float64Array.from(this.rewards, ({ value }) => evaluate(value, environment));
  }
}
