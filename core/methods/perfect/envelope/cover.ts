import { Refusal } from '../../../diagnostics';
import { BoxMachine } from '../../../kernel/envelope/box-machine';
import type { EnvelopeKernel } from '../../../kernel/envelope/kernel';
import { shortStateName } from '../../../model/state-names';
import { evaluate, Fault } from '../../../model/evaluate';
import type { EventSystem } from '../../../model/event-system';

/** Work is counted in updates of about 3 ns, each worth this many of a kernel's simple operations. */
export const OPERATIONS_PER_UPDATE = 40;
/** The updates in one call of the kernel, at most: about a millisecond. */
const SLICE = 3e5;
/** The updates spent on moving one listed state in and out of the kernel, besides its cells. */
const HANDLING_A_STATE = 100;

/**
 * A set that holds the trajectory of every state. It starts as the whole box. Once that holds at most
 * `splitAt` states they are followed one by one, under the same draws, until one is left.
 */
export class Cover {
  readonly machine: BoxMachine;
  /** Steps since the start. */
  time = 0;
  /** Updates since this was last set. */
  work = 0;
  /** The number of states, or some number above `splitAt`. */
  size = Infinity;
  /** Levels, while states are followed one by one. */
  private states?: Int32Array[];
  private readonly ends: { low: Int32Array; high: Int32Array };

  constructor(
    private readonly system: EventSystem,
    private readonly kernel: EnvelopeKernel,
    readonly splitAt: number,
  ) {
    this.machine = new BoxMachine(kernel);
    this.ends = { low: new Int32Array(kernel.cellCount), high: new Int32Array(kernel.cellCount) };
  }

  start(): void {
    this.machine.run.fill();
    this.time = 0;
    this.states = undefined;
    this.work += this.kernel.cellCount / 4;
    this.measure();
  }

  /** Takes `steps` steps, or fewer if they would take long, and says how many. */
  advance(steps: number): number {
    const { run } = this.machine;
    const { cost } = this.kernel;
    const each =
      (this.size === 1 ? cost.state : this.states ? cost.state * this.size : cost.box) /
      OPERATIONS_PER_UPDATE;
    const taken = Math.max(1, Math.min(steps, Math.floor(SLICE / each)));
    this.time += taken;
    this.work += taken * each;
    if (this.size === 1) {
      const fault = run.advanceState(taken);
      if (fault >= 0) throw this.faultIn(fault);
    } else if (this.states) {
      this.advanceEach(this.states, taken);
    } else {
      run.advanceBox(taken);
      this.measure();
    }
    return taken;
  }

  /** The value of the kernel's reward, if it is the same in every state. */
  agreedReward(): number | undefined {
    const { machine } = this;
    const ofBox = (): number | undefined => {
      const low = machine.run.rewardLow();
      return low === machine.run.rewardHigh() ? low : undefined;
    };
    if (!this.states) return ofBox();
    const values = new Set(this.states.map((levels) => (machine.setLevels(levels), ofBox())));
    return values.size === 1 ? [...values][0] : undefined;
  }

  /** Each cell's least and greatest value; valid until the next call. */
  bounds(): { low: Int32Array; high: Int32Array } {
    const { machine } = this;
    if (this.states) {
      machine.setLevels(this.states[0]);
      for (const levels of this.states)
        levels.forEach((level, cell) => {
          machine.box[2 * cell] = Math.min(machine.box[2 * cell], level);
          machine.box[2 * cell + 1] = Math.max(machine.box[2 * cell + 1], level);
        });
    }
    const low = machine.readValues(this.ends.low);
    return { low, high: this.size === 1 ? low : machine.readValues(this.ends.high, 'high') };
  }

  private measure(): void {
    this.size = this.machine.run.volume(this.splitAt);
    if (this.size > 1 && this.size <= this.splitAt) this.split();
  }

  private split(): void {
    const { box } = this.machine;
    let states = [this.machine.getLevels()];
    for (let cell = 0; cell < this.kernel.cellCount; cell++) {
      const [low, high] = [box[2 * cell], box[2 * cell + 1]];
      if (low < high)
        states = states.flatMap((state) =>
          Array.from({ length: high - low + 1 }, (_, i) => state.with(cell, low + i)),
        );
    }
    this.work += states.length * (HANDLING_A_STATE + this.kernel.cellCount);
    const allowed = states.filter((levels) => this.isAllowed(levels));
    // With none allowed, a trajectory has met a fault, which one of these will meet again.
    this.keep(allowed.length > 0 ? allowed : states);
  }

  private isAllowed(levels: Int32Array): boolean {
    const { constraint, variables } = this.system;
    if (!constraint) return true;
    this.machine.setLevels(levels);
    const cells = this.machine.readValues(levels.slice());
    try {
      return evaluate(constraint, { locals: [], variables, cells, tick: () => (this.work += 5) }) !== 0;
    } catch (thrown) {
      if (thrown instanceof Fault) return false;
      throw thrown;
    }
  }

  /** A state that faults is dropped: it cannot be reached, unless the model is wrong. */
  private advanceEach(states: readonly Int32Array[], steps: number): void {
    const { machine } = this;
    const before = machine.generator.slice();
    const distinct = new Map<string, Int32Array>();
    let [fault, after] = [-1, before];
    for (const levels of states) {
      machine.generator.set(before);
      machine.setLevels(levels);
      fault = machine.run.advanceState(steps);
      if (fault >= 0) continue;
      const next = machine.getLevels();
      if (distinct.size === 0) after = machine.generator.slice();
      distinct.set(next.join(), next);
    }
    if (distinct.size === 0) throw this.faultIn(fault);
    machine.generator.set(after);
    this.work += states.length * (HANDLING_A_STATE + 5 * this.kernel.cellCount);
    this.keep([...distinct.values()]);
  }

  private keep(states: Int32Array[]): void {
    this.size = states.length;
    this.states = states.length > 1 ? states : undefined;
    this.machine.setLevels(states[0]);
  }

  /** Every trajectory has faulted, so that of the initial state has too. */
  private faultIn(fault: number): Refusal {
    const { code, what, event, range } = this.kernel.faults[fault];
    const state = shortStateName(this.system.variables, this.machine.readValues(this.ends.low));
    return new Refusal(code, `In the event ${event}, ${what}. This happens in the state ${state}.`, range);
  }
}
