import { limitReached, type Limits } from '../../../limits';
import { memoryOf } from '../../../model/memory/memory';
import type { Source } from '../../../model/source';
import { deriveKey, type Key } from '../../../random/key';
import type { TrieTrace } from '../../../report/source';
import { unattended } from '../../../work';
import type { Draw, Interrupt, Sampler } from '../family';
import { ListedSampler, type ListedSetup } from '../listed/sampler';
import { Budget, Interrupted } from './budget';
import { Process, type SourceRule } from './process';
import { RewardReader } from './rewards';
import { traceTries } from './trie-pictures';

export interface SourceSetup {
  family: 'source';
  source: Source;
  rule: SourceRule;
  /** Where neither rule ends: a sampler of the source's chain, and each state's symbols, the latest first. */
  closure?: { setup: ListedSetup; words: number[][] };
  length: number;
  /** The position of the only reward that is wanted. */
  stopOn?: number;
  limits: Limits;
}

export class SourceSampler implements Sampler<TrieTrace[]> {
  readonly budget = new Budget();
  readonly process: Process;
  readonly rewards: RewardReader;
  private readonly closure?: { sampler: ListedSampler; words: number[][]; draw: Draw };

  constructor(private readonly setup: SourceSetup) {
    const { source, rule, closure, stopOn, limits } = setup;
    const wanted = stopOn === undefined ? source.rewards : [source.rewards[stopOn]];
    this.process = new Process(memoryOf(source, unattended(limits), this.budget), rule, limits, this.budget);
    this.rewards = new RewardReader(source, wanted, this.process, limits, this.budget);
    if (closure) {
      const draw = { cells: new Int32Array(1), rewards: new Float64Array(0), time: 0 };
      this.closure = { sampler: new ListedSampler(closure.setup), words: closure.words, draw };
    }
  }

  begin(key: Key): void {
    this.process.seed(key);
    this.closure?.sampler.begin(deriveKey(key, 'closure'));
  }

  /** Starts a stationary run, far enough on that all that the rewards read is known. */
  start(interrupt: Interrupt): void {
    const { process, closure } = this;
    this.budget.reset(this.setup.limits.couplingWork, interrupt, this.tooLong);
    if (closure && !closure.sampler.sample(closure.draw, interrupt)) throw new Interrupted();
    process.restart(closure?.words[closure.draw.cells[0]]);
    process.symbolAt(1);
    for (let known = 1; known < this.rewards.lookback; known++) process.step();
  }

  sample(draw: Draw, interrupt: Interrupt): boolean {
    const { process, rewards } = this;
    const { length, stopOn = 0 } = this.setup;
    try {
      this.start(interrupt);
      for (let position = 0; position < length; position++) {
        if (position > 0) process.step();
        if (draw.cells.length > 0) draw.cells[position] = process.symbolAt(1);
        const values = rewards.read();
        for (let i = 0; i < values.length; i++) {
          const mean = position > 0 ? draw.rewards[stopOn + i] : 0;
          draw.rewards[stopOn + i] = mean + (values[i] - mean) / (position + 1);
        }
      }
    } catch (thrown) {
      if (thrown instanceof Interrupted) return false;
      throw thrown;
    }
    draw.time = this.closure?.draw.time ?? process.stepsBack;
    return true;
  }

  /** The trie and the regeneration rule find the same symbol from the same draws, so tries illustrate either. */
  trace(draw: Draw, interrupt: Interrupt): TrieTrace[] | undefined {
    if (!this.sample(draw, interrupt)) return undefined;
    this.budget.reset(Infinity, () => false);
    const hasOtherRule = this.closure || this.setup.rule === 'envelope';
    return hasOtherRule ? [] : traceTries(this.setup.source, this.process, this.setup.limits);
  }

  private readonly tooLong = (): Error =>
    limitReached(
      'couplingWork',
      this.setup.limits,
      'A sample took too long, and leaving it out would bias the others',
    );
}
