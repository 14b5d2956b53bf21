/** Cycles of a listed chain. */
import { Refusal } from '../../diagnostics';
import { allocate, createHeap, type Heap } from '../../kernel/wasm/heap';
import { instantiate } from '../../kernel/wasm/module';
import type { Chain, StateNames } from '../../model/chain';
import { stateName } from '../../model/state-names';
import { findState } from '../../model/target-set';
import { deriveKey, type Key } from '../../random/key';
import type { MethodContext } from '../method';
import { buildStepTable, meanHoldingTimes } from '../paths/step-table';
import { BLOCK, type CycleWalker, type Home, type Quota } from './cycle-walker';
import {
  compileCycleKernel,
  type CycleKernel,
  type CycleShape,
  PATH,
  VISITS,
  VISITS_DOUBLES,
} from './listed-kernel';
import { emptyReturns, type Returns } from './returns';

export interface ListedCycles {
  by: 'rows';
  heap: Heap;
  module: WebAssembly.Module;
  shape: CycleShape;
  home: number;
  /** The state where a pilot run spent most time. */
  likeliest: number;
}

const NO_QUOTA: Quota = { steps: Infinity, cycles: Infinity };

/** `recurrent` is the closed class. By default home is the state that a pilot run visits most. */
export function prepareListedCycles(
  chain: Chain,
  recurrent: Uint32Array,
  buckets: number,
  homeName: string | undefined,
  context: MethodContext,
): { cycles: ListedCycles; home: Home; walker: CycleWalker } {
  const given = homeName === undefined ? undefined : findRecurrent(chain, recurrent, homeName);
  const heap = createHeap();
  const holding = meanHoldingTimes(chain);
  const rewards = chain.rewards.map(({ values }) => values);
  const table = buildStepTable(heap, chain, [...rewards, holding], context);
  const shape = {
    table,
    states: chain.size,
    rewards: rewards.length,
    isDiscrete: chain.kind === 'dtmc',
    buckets,
  };
  const start = given ?? chain.initial.states.find((state) => recurrent.includes(state)) ?? recurrent[0];
  const cycles: ListedCycles = {
    by: 'rows',
    heap,
    module: compileCycleKernel(shape),
    shape,
    home: start,
    likeliest: start,
  };

  const walker = new ListedCycleWalker(cycles, chain.names);
  const pilotSteps = Math.min(1e6, Math.max(2e4, 10 * chain.size));
  walker.start(deriveKey(context.key, 'pilot'));
  while (walker.steps < pilotSteps) {
    walker.walk(NO_QUOTA, Math.min(pilotSteps, walker.stepsPerSlice));
    context.checkpoint('Choosing a state for the cycles');
  }
  const best = (score: (state: number) => number): number =>
    recurrent.reduce((leader, state) => (score(state) > score(leader) ? state : leader));
  cycles.home = given ?? best((state) => walker.visitsTo(state));
  cycles.likeliest = best((state) => walker.visitsTo(state) * holding[state]);
  const home = {
    name: stateName(chain.names, cycles.home),
    // The most visited of many states owes part of its count to luck.
    stepsPerCycle:
      walker.steps / Math.max(1, walker.visitsTo(cycles.home) - 3 * Math.sqrt(walker.visitsTo(cycles.home))),
    baselines: rewards.map((values) => values[cycles.likeliest]),
  };
  return { cycles, home, walker };
}

export function findRecurrent(chain: Chain, recurrent: Uint32Array, name: string): number {
  const state = findState(chain, name);
  if (recurrent.includes(state)) return state;
  throw new Refusal(
    'reducible',
    `The state ${name} is transient: sooner or later the chain leaves it and does not return, so it starts no cycles. ` +
      `Choose a state of the closed class, such as ${stateName(chain.names, recurrent[0])}.`,
    chain.places?.states?.[state],
  );
}

export class ListedCycleWalker implements CycleWalker {
  readonly stepsPerSlice: number;
  private readonly kernel: CycleKernel;
  private readonly path: Float64Array;
  private readonly visits: Float64Array;
  private readonly buckets: Float64Array;
  private readonly records: Float64Array;
  /** Each state's visits at the last `collect`, once a block has asked for them. */
  private collected?: Float64Array;

  constructor(
    private readonly plan: ListedCycles,
    private readonly names: StateNames = { scheme: 'index', first: 0 },
  ) {
    const { heap, shape } = plan;
    this.stepsPerSlice = Math.ceil((shape.states > 10_000 ? 1e5 : 5e5) / Math.max(1, shape.rewards / 8));
    this.kernel = instantiate<CycleKernel>(plan.module, heap);
    this.path = allocate(heap, Float64Array, PATH.totals + shape.rewards);
    this.visits = allocate(heap, Float64Array, shape.states * VISITS_DOUBLES);
    this.buckets = allocate(heap, Float64Array, shape.states * shape.buckets);
    this.records = new Float64Array(
      heap.buffer,
      shape.table.address,
      (shape.states * shape.table.recordBytes) / 8,
    );
  }

  get steps(): number {
    return this.path[PATH.steps];
  }

  get cycles(): number {
    return this.path[PATH.cycles];
  }

  get stepsSinceHome(): number {
    return this.steps - this.path[PATH.lastReturn];
  }

  start(key: Key): void {
    for (const array of [this.path, this.visits, this.buckets, this.collected]) array?.fill(0);
    new Uint32Array(this.path.buffer, this.path.byteOffset).set(key);
    this.path[PATH.state] = this.plan.home;
  }

  walk({ steps, cycles }: Quota, budget: number): boolean {
    const { home, likeliest } = this.plan;
    const [path, visits, buckets] = [this.path.byteOffset, this.visits.byteOffset, this.buckets.byteOffset];
    return this.kernel.walk(path, visits, buckets, home, likeliest, steps, cycles, this.steps + budget) === 1;
  }

  collect(block: Float64Array): void {
    const { states, rewards } = this.plan.shape;
    block.set(this.path.subarray(PATH.time), BLOCK.time);
    this.path.fill(0, PATH.time);
    const first = BLOCK.totals + rewards;
    if (block.length === first) return;
    const collected = (this.collected ??= new Float64Array(states));
    for (let state = 0; state < states; state++) {
      const visits = this.visitsTo(state);
      if (visits > collected[state])
        block[first + state] = (visits - collected[state]) * this.holdingOf(state);
      collected[state] = visits;
    }
  }

  preview(key: Key, steps: number): { name: string; holding: number }[] {
    this.start(key);
    return Array.from({ length: steps }, () => {
      const state = this.path[PATH.state];
      this.walk(NO_QUOTA, 1);
      return { name: stateName(this.names, state), holding: this.holdingOf(state) };
    });
  }

  visitsTo(state: number): number {
    return this.visits[state * VISITS_DOUBLES + VISITS.count];
  }

  /** Every state's cycles along the path so far. */
  returns(): Returns {
    const { path, visits } = this;
    const { states } = this.plan.shape;
    const returns = emptyReturns(states, 0);
    for (let state = 0, at = 0; state < states; state++, at += VISITS_DOUBLES) {
      returns.visits[state] = visits[at + VISITS.count];
      returns.mean[state] = visits[at + VISITS.mean];
      returns.squares[state] = visits[at + VISITS.squares];
      returns.head[state] = visits[at + VISITS.head];
      returns.tail[state] =
        path[PATH.clock] - visits[at + VISITS.left] + (path[PATH.clockError] - visits[at + VISITS.leftError]);
    }
    return { ...returns, buckets: this.buckets.slice(), last: path[PATH.state] };
  }

  private holdingOf(state: number): number {
    const { table, rewards } = this.plan.shape;
    return this.records[(state * table.recordBytes) / 8 + 1 + rewards];
  }
}
