import { Refusal } from '../diagnostics';
import type { EventSystem } from '../model/event-system';
import { instanceCount } from '../model/walk';
import type { Key } from '../random/key';
import type { Work } from '../work';
import { valuationSampler } from './initial-boxes';
import { Machine } from './machine';
import { Ranges } from './ranges';
import { liftPicks } from './step/lift-picks';
import { type MoveExports, Moves } from './step/moves';
import { Path, type PathExports, REGISTER, RESTARTS } from './step/path';
import {
  COLUMN,
  ENDINGS,
  type Recording,
  type Segment,
  type Stepper,
  type StepperOptions,
  type Stretch,
  type Successor,
} from './stepper';

/** About 10 ms. */
const SLICE_OPERATIONS = 1e7;
const OPERATIONS_PER_STEP = 30;
const PILOT = {
  key: Uint32Array.of(1, 2, 3, 4, 5, 6, 7, 8).map((n) => Math.imul(n, 0x9e3779b9)),
  steps: 256,
};

/** Compiles a model. Call `seed`, then `drawInitial` or `setState`, before anything else. */
export function createStepper(system: EventSystem, options: StepperOptions, work: Work): Stepper {
  return new CompiledStepper(liftPicks(system), options, work);
}

/** A bound on the exit rate of every state within the variables' ranges. */
function uniformRateOf({ events, variables }: EventSystem): number {
  const ranges = new Ranges(variables, (variable) => variable);
  let total = 0;
  for (const event of events.filter((candidate) => instanceCount(candidate) > 0)) {
    ranges.bindIndices(event);
    total += instanceCount(event) * Math.max(0, ranges.of(event.intensity).high);
    if (total === Infinity) {
      const message = `Uniformisation needs a bound on the rates, and none was found for ${event.name}. Use --method jump.`;
      throw new Refusal('usage', message, event.intensity.range);
    }
  }
  return total || 1;
}

class CompiledStepper implements Stepper {
  readonly uniformRate?: number;
  readonly stepsPerSlice: number;
  private readonly machine: Machine;
  private readonly moves: Moves;
  private readonly path: Path;
  private readonly kernel: MoveExports & PathExports & { uniform(): number };
  private found: Successor[] = [];

  constructor(system: EventSystem, options: StepperOptions, work: Work) {
    if (system.kind === 'ctmc' && options.clock === 'uniformized') this.uniformRate = uniformRateOf(system);
    const machine = (this.machine = new Machine(system, work));
    const moves = (this.moves = new Moves(machine));
    this.path = new Path(machine, moves, { ...options, uniformRate: this.uniformRate });
    const { initial } = system;
    const sample = initial.by === 'condition' ? valuationSampler(system, initial.condition, work) : undefined;
    const kernel = machine.start<typeof this.kernel & Record<string, () => void>>({
      drawValuation: () => sample?.(() => kernel.uniform(), machine.cells),
      found: (instance: number, rate: number) => {
        const event = moves.spans.findLast(({ first }) => first <= instance)?.position ?? 0;
        if (
          this.found.push({ event, instance, rate, changes: moves.outcome.read() }) >
          work.limits.stepWork / 1000
        )
          throw machine.tooMuchWork();
      },
    });
    this.kernel = kernel;
    for (const name of moves.selector.setUp) kernel[name]();
    this.stepsPerSlice = this.pilot();
  }

  seed(key: Key): void {
    this.moves.random.key.set(key);
    this.path.reset();
  }

  drawInitial(): void {
    this.path.reset();
    this.kernel.start();
  }

  getState(): Int32Array {
    return this.machine.cells.slice();
  }

  setState(cells: Int32Array): void {
    this.path.reset();
    this.machine.cells.set(cells);
    this.kernel.reload();
  }

  apply(changes: Int32Array): void {
    this.path.reset();
    this.moves.move.load(changes);
    this.machine.nextTurn();
    this.kernel.force();
  }

  setHome(cells: Int32Array): void {
    this.moves.home.set(cells);
    this.moves.distance[0] = this.machine.cells.reduce(
      (count, value, cell) => count + +(value !== cells[cell]),
      0,
    );
  }

  isHome(): boolean {
    return this.moves.distance[0] === 0;
  }

  rewards(): Float64Array {
    return this.moves.rewards;
  }

  advance(stretch: Stretch): Segment {
    const { rows, width } = this.record(stretch, 1, Infinity);
    const values = width - this.moves.rewards.length;
    return {
      ending: ENDINGS[rows[COLUMN.ending]],
      steps: rows[COLUMN.steps],
      time: rows[COLUMN.time],
      hitAt: rows[COLUMN.hitAt],
      integrals: rows.slice(COLUMN.integrals, values),
      values: rows.slice(values, width),
    };
  }

  record(stretch: Stretch, count: number, maxSteps: number, restart?: 'initial' | 'home'): Recording {
    const { registers, rows, width } = this.path;
    registers[REGISTER.maxSteps] = stretch.steps ?? Infinity;
    registers[REGISTER.maxTime] = stretch.time ?? Infinity;
    registers[REGISTER.stopOnHit] = stretch.stopOnHit ? 1 : 0;
    registers[REGISTER.stopAtHome] = stretch.stopAtHome ? 1 : 0;
    registers[REGISTER.allowance] = maxSteps;
    registers[REGISTER.made] = 0;
    const filled = this.kernel.record(Math.min(count, rows.length / width), RESTARTS.indexOf(restart));
    return { count: filled, width, rows, steps: registers[REGISTER.made] };
  }

  successors(): Successor[] {
    const { constraint, target } = this.machine.system;
    this.found = [];
    this.kernel.listMoves();
    for (const successor of constraint || target ? this.found : []) {
      this.moves.move.load(successor.changes);
      this.machine.nextTurn();
      successor.rate *= this.kernel.acceptance();
    }
    return this.found.filter(({ rate }) => rate > 0);
  }

  /** Counts the operations of a few steps. A fault met here is left for a real path to report. */
  private pilot(): number {
    const { machine } = this;
    const { onPause } = machine;
    machine.onPause = () => undefined;
    let [steps, before] = [0, machine.spent];
    try {
      this.seed(PILOT.key);
      this.drawInitial();
      before = machine.spent;
      for (; steps < PILOT.steps && machine.spent - before < SLICE_OPERATIONS / 4; steps++)
        this.record({ steps: 1 }, 1, 1);
    } catch (thrown) {
      if (!(thrown instanceof Refusal) || thrown.diagnostic.code === 'limit') throw thrown;
    }
    machine.onPause = onPause;
    return Math.ceil(
      SLICE_OPERATIONS / (OPERATIONS_PER_STEP + (machine.spent - before) / Math.max(1, steps)),
    );
  }
}
