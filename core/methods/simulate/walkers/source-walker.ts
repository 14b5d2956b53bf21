/** Runs of a source. Each starts from an exact sample, so it is stationary from its first step. */
import { Refusal } from '../../../diagnostics';
import { continuityOf } from '../../../model/memory/continuity';
import { memoryOf } from '../../../model/memory/memory';
import type { Source } from '../../../model/source';
import type { Key } from '../../../random/key';
import type { Configuration } from '../../../report/pictures';
import { listSome } from '../../../text';
import type { MethodContext } from '../../method';
import { chooseForSource } from '../../perfect/source/choose';
import { SourceSampler, type SourceSetup } from '../../perfect/source/sampler';
import type { Ending, Goal, Lane, Walker } from './walker';

export interface SourceWalk {
  by: 'source';
  setup: SourceSetup;
  /** Where `--until` ends a run: at a boolean reward, or else at a symbol. */
  until?: { reward: number } | { symbol: number };
  stepsPerSlice: number;
}

/** In operations: 10 ms. */
const SLICE = 3e6;
const TRIAL_STEPS = 2000;

export function prepareSourceWalk(
  source: Source,
  until: string | undefined,
  context: MethodContext,
): SourceWalk {
  const memory = memoryOf(source, context);
  const request = { coupling: 'auto', length: 1, every: 1 } as const;
  const { setup } = chooseForSource(memory, continuityOf(memory, context.limits), request, context);
  const sampler = new SourceSampler(setup);
  sampler.begin(context.key);
  sampler.start(() => false);
  const before = sampler.budget.spent;
  let steps = 0;
  for (; steps < TRIAL_STEPS && sampler.budget.spent - before < SLICE; steps++) {
    sampler.process.step();
    sampler.rewards.read();
  }
  const stepsPerSlice = Math.ceil((SLICE * steps) / (sampler.budget.spent - before));
  return {
    by: 'source',
    setup,
    stepsPerSlice,
    ...(until !== undefined && { until: findTarget(source, until) }),
  };
}

function findTarget({ rewards, alphabet }: Source, name: string): SourceWalk['until'] {
  const sets = rewards.filter(({ value }) => value.type === 'bool').map((reward) => reward.name);
  if (sets.includes(name)) return { reward: rewards.findIndex((reward) => reward.name === name) };
  if (alphabet.includes(name)) return { symbol: alphabet.indexOf(name) };
  const known = listSome([...sets, ...alphabet]);
  throw new Refusal(
    'usage',
    `--until takes a boolean reward or a symbol, and '${name}' is neither. Here: ${known}.`,
  );
}

/** The state is the latest symbol; the observables are the rewards and that symbol's value. */
export function createSourceWalker(walk: SourceWalk): Walker {
  const lane = new SourceLane(walk);
  return {
    lanes: [lane],
    stepsPerSlice: walk.stepsPerSlice,
    advance: (_count, goal, budget) => lane.advance(goal, budget),
  };
}

class SourceLane implements Lane {
  steps = 0;
  ending: Ending;
  readonly integrals: Float64Array;
  readonly occupancy: Float64Array;
  private readonly sampler: SourceSampler;
  private readonly current: Float64Array;
  private symbol = 0;

  constructor(private readonly walk: SourceWalk) {
    const { rewards, alphabet } = walk.setup.source;
    this.sampler = new SourceSampler(walk.setup);
    this.integrals = new Float64Array(rewards.length + 1);
    this.current = new Float64Array(rewards.length + 1);
    this.occupancy = new Float64Array(alphabet.length);
  }

  get time(): number {
    return this.steps;
  }

  start(key: Key): void {
    this.sampler.begin(key);
    this.sampler.start(() => false);
    this.steps = 0;
    this.observe();
  }

  advance(goal: Goal, budget: number): boolean {
    const { integrals, current, sampler } = this;
    const last = Math.min(goal.steps, goal.time);
    sampler.budget.reset(this.walk.setup.limits.couplingWork, () => false);
    for (const end = Math.min(last, this.steps + budget); this.steps < end && !this.ending; this.steps++) {
      if (goal.counted) {
        for (let i = 0; i < current.length; i++) integrals[i] += current[i];
        this.occupancy[this.symbol]++;
      }
      sampler.process.step();
      this.observe();
    }
    return this.ending !== undefined || this.steps >= last;
  }

  values(): Float64Array {
    return this.current;
  }

  state(): number {
    return this.symbol;
  }

  stateName(): string {
    return this.walk.setup.source.alphabet[this.symbol];
  }

  configurations(): Configuration[] {
    return [];
  }

  private observe(): void {
    const { until, setup } = this.walk;
    const rewards = this.sampler.rewards.read();
    this.symbol = this.sampler.process.symbolAt(1);
    for (let i = 0; i < rewards.length; i++) this.current[i] = rewards[i];
    this.current[rewards.length] = setup.source.symbolValues[this.symbol];
    const isHit = until && ('reward' in until ? rewards[until.reward] !== 0 : this.symbol === until.symbol);
    this.ending = isHit ? 'hit' : undefined;
  }
}
