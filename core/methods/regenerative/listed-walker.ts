/** Walks the cycles of a listed chain, and keeps every state's own cycles on the way. */
import { allocate, type Heap } from '../../kernel/wasm/heap';
import { instantiate } from '../../kernel/wasm/module';
import type { StateNames } from '../../model/chain';
import { stateName } from '../../model/state-names';
import type { Key } from '../../random/key';
import { BLOCK, type CycleWalker, NO_QUOTA, type Quota } from './cycle-walker';
import { type CycleKernel, type CycleShape, PATH, VISITS, VISITS_DOUBLES } from './listed-kernel';
import { emptyReturns, type Returns } from './returns';
import { Tape, type TapeLayout } from './tape';

export interface ListedCycles {
  by: 'rows';
  heap: Heap;
  module: WebAssembly.Module;
  shape: CycleShape;
  home: number;
  /** The state where a pilot run spent most time. */
  likeliest: number;
  tape: TapeLayout;
}

export class ListedCycleWalker implements CycleWalker {
  readonly stepsPerSlice: number;
  steps = 0;
  stepsSinceHome = 0;
  private readonly kernel: CycleKernel;
  private readonly tape: Tape;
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
    this.tape = new Tape(heap, this.kernel, plan.tape);
    this.path = allocate(heap, Float64Array, PATH.totals + shape.rewards);
    this.visits = allocate(heap, Float64Array, shape.states * VISITS_DOUBLES);
    this.buckets = allocate(heap, Float64Array, shape.states * shape.buckets);
    this.records = new Float64Array(
      heap.buffer,
      shape.table.address,
      (shape.states * shape.table.recordBytes) / 8,
    );
  }

  /** A visit is counted as it ends. */
  get cycles(): number {
    return this.visitsTo(this.plan.home) - Number(this.path[PATH.state] !== this.plan.home);
  }

  start(key: Key): void {
    for (const array of [this.path, this.visits, this.buckets, this.collected]) array?.fill(0);
    this.tape.start(key, this.plan.home);
    this.path[PATH.state] = this.plan.home;
    this.steps = this.stepsSinceHome = 0;
  }

  walk(quota: Quota, budget: number): boolean {
    for (const pause = this.steps + budget; this.steps < pause;) {
      // The cycles that are left take at least as many steps.
      const due = Math.min(quota.steps - this.steps, quota.cycles - this.cycles);
      const isHome = this.follow(due, pause - this.steps);
      if (isHome && (this.steps >= quota.steps || this.cycles >= quota.cycles)) return true;
    }
    return false;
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

  /** Takes up to `most` steps, but stops at a return once `due` are taken. True if it ends at home. */
  private follow(due: number, most: number): boolean {
    const { tape, path, cycles } = this;
    const { home, likeliest } = this.plan;
    const count = Math.min(most, tape.ready());
    const { address } = tape;
    const reached = this.kernel.follow(
      path.byteOffset,
      this.visits.byteOffset,
      this.buckets.byteOffset,
      home,
      likeliest,
      address,
      address + 4 * Math.max(0, Math.min(count, due, tape.turnLeft)),
      address + 4 * count,
    );
    const taken = ((reached >>> 0) - address) / 4;
    const isHome = path[PATH.state] === home;
    tape.pass(taken, isHome);
    this.steps += taken;
    this.stepsSinceHome = this.cycles > cycles ? 0 : this.stepsSinceHome + taken;
    return isHome;
  }

  private holdingOf(state: number): number {
    const { table, rewards } = this.plan.shape;
    return this.records[(state * table.recordBytes) / 8 + 1 + rewards];
  }
}
