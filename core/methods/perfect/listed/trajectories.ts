import { allocate } from '../../../kernel/wasm/heap';
import { instantiate } from '../../../kernel/wasm/module';
import { type Kernel, NOT_YET } from './kernel';
import type { RuleTable } from './rule-table';

/** All that a thread needs to run a coupling. */
export interface CompiledRule {
  table: RuleTable;
  module: WebAssembly.Module;
  /** The rule keeps the states in order, so two trajectories are enough. */
  monotone: boolean;
}

/** The most state updates in one call of the kernel. */
export const CHUNK = 2 ** 19;
/** A draw and its loop cost about as much as this many updates. */
export const STEP_OVERHEAD = 2;
const CALL_OVERHEAD = 8;

/**
 * The trajectories from every state, moved forward together. Those that have met are kept once, which
 * on a large random chain costs n log n updates in all, where moving every state costs n².
 */
export class Trajectories {
  readonly kernel: Kernel;
  /** The first `count` are where the trajectories are; some may repeat, unless all have met. */
  readonly states: Uint32Array;
  count = 0;
  /** Steps since `start`, until all have met: it is then the coupling time. */
  time = 0;
  /** State updates since `watch`. */
  work = 0;
  private readonly address: number;
  private readonly marks: number;
  private stepsPerMerge = 1;
  private nextCheck = CHUNK;
  private shouldStop: (work: number) => boolean = () => false;

  constructor(private readonly rule: CompiledRule) {
    const { heap, size } = rule.table;
    this.states = allocate(heap, Uint32Array, size);
    this.address = this.states.byteOffset;
    this.marks = allocate(heap, Uint8Array, size).byteOffset;
    this.kernel = instantiate<Kernel>(rule.module, heap);
  }

  /** Room for the state of a random generator, or of several. */
  allocateGenerator(count = 1): Uint32Array {
    return allocate(this.rule.table.heap, Uint32Array, 8 * count);
  }

  /** Counts work from 0. A run ends early, returning false, once `shouldStop` says so. */
  watch(shouldStop: (work: number) => boolean): void {
    this.work = 0;
    this.nextCheck = CHUNK;
    this.shouldStop = shouldStop;
  }

  start(): void {
    const { size } = this.rule.table;
    this.count = this.rule.monotone ? Math.min(2, size) : size;
    if (this.rule.monotone) {
      this.states[0] = 0;
      this.states[this.count - 1] = size - 1;
    } else this.kernel.spread(this.address, size);
    this.time = 0;
    this.stepsPerMerge = size > CALL_OVERHEAD ? 1 : CALL_OVERHEAD;
  }

  /** Takes `steps` steps, with draws from the generator at this address. */
  run(generator: number, steps: number): boolean {
    while (steps > 0) {
      steps -= this.count > 1 ? this.moveAll(generator, steps) : this.moveOne(generator, steps);
      if (this.isStopped()) return false;
    }
    return true;
  }

  /** Runs until all have met, or for at most `budget` updates since `watch`. */
  runUntilMet(generator: number, budget = Infinity): boolean {
    while (this.count > 1) {
      if (this.work >= budget || this.isStopped()) return false;
      this.moveAll(generator, Math.ceil((budget - this.work) / this.count));
    }
    return true;
  }

  merge(): void {
    this.count = this.kernel.merge(this.address, this.count, this.marks);
  }

  /** Whether all trajectories have the same value in `levels`. */
  agreeOn(levels: Float64Array): boolean {
    const { states, count } = this;
    for (let i = 1; i < count; i++) if (levels[states[i]] !== levels[states[0]]) return false;
    return true;
  }

  isStopped(): boolean {
    if (this.work < this.nextCheck) return false;
    this.nextCheck = this.work + CHUNK;
    return this.shouldStop(this.work);
  }

  private moveOne(generator: number, most: number): number {
    const steps = Math.min(most, CHUNK);
    this.states[0] = this.kernel.walk(generator, this.states[0], steps);
    this.work += steps * (1 + STEP_OVERHEAD);
    return steps;
  }

  private moveAll(generator: number, most: number): number {
    const { count } = this;
    let steps = Math.min(most, count === 2 ? CHUNK : this.stepsPerMerge);
    const left = this.kernel.move(generator, this.address, count, steps);
    if (left !== NOT_YET) {
      steps -= left;
      this.count = 1;
    } else if (count > 2) {
      this.merge();
      // A merge costs about a step. Balance that against the steps that repeated states waste.
      const waste = ((count - this.count) * steps) / (count + CALL_OVERHEAD);
      if (waste < 1 && 2 * steps * count <= CHUNK) this.stepsPerMerge = 2 * steps;
      else if (waste > 4) this.stepsPerMerge = Math.ceil(steps / 2);
    }
    this.time += steps;
    this.work += steps * (count + STEP_OVERHEAD);
    return steps;
  }
}
