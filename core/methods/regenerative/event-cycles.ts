/** Cycles of an event model, without its state space. */
import { createStepper } from '../../kernel/create-stepper';
import { COLUMN, ENDINGS, type Stepper } from '../../kernel/stepper';
import type { Limits } from '../../limits';
import type { EventSystem } from '../../model/event-system';
import { formatCells } from '../../model/state-names';
import { deriveKey, type Key } from '../../random/key';
import { unattended } from '../../work';
import type { MethodContext } from '../method';
import { parseCells } from '../paths/named-cells';
import { absorbed, checkArrival, checkWells } from './arrival';
import { BLOCK, type CycleWalker, type Home, NO_QUOTA, type Quota } from './cycle-walker';

export interface EventCycles {
  by: 'events';
  system: EventSystem;
  home: Int32Array;
  limits: Limits;
}

const CANDIDATES = 3;
const CYCLES_PER_CALL = 1024;

export function prepareEventCycles(
  system: EventSystem,
  homeName: string | undefined,
  context: MethodContext,
): { cycles: EventCycles; home: Home; walker: CycleWalker } {
  const stepper = createStepper(system, { clock: 'mean' }, context);
  const key = deriveKey(context.key, 'pilot');
  const candidates =
    homeName === undefined ? findCandidates(system, stepper, key, context) : [parseCells(system, homeName)];
  const trials = candidates.map((home) => {
    context.checkpoint('Choosing a state for the cycles');
    const cycles: EventCycles = { by: 'events', system, home, limits: context.limits };
    const walker = new EventCycleWalker(cycles, stepper);
    // Only late returns count: a state may recur for a while and then be left for good.
    walker.start(key);
    const [early, all] = [0.25, 1].map((share) => {
      const steps = Math.ceil(share * stepper.stepsPerSlice);
      while (walker.steps < steps) walker.walk(NO_QUOTA, steps - walker.steps);
      return walker.cycles;
    });
    return { cycles, walker, returns: all - early };
  });
  const { cycles, walker, returns } = trials.reduce((best, trial) =>
    trial.returns > best.returns ? trial : best,
  );
  const stepsPerCycle = (0.75 * stepper.stepsPerSlice) / Math.max(1, returns);
  // With no return to go by, there is no telling how long to wait.
  const tested = { system, stepper, cells: cycles.home, stepsPerCycle };
  const diagnostics = returns > 0 ? checkArrival(tested, context) : [];
  if (returns > 0 && diagnostics.length === 0) diagnostics.push(...checkWells(tested, context));
  stepper.setState(cycles.home);
  const home = {
    name: formatCells(system.variables, cycles.home),
    stepsPerCycle,
    baselines: [...stepper.rewards()],
    diagnostics,
  };
  return { cycles, home, walker };
}

/** The initial state, and those seen most often along a pilot run. */
function findCandidates(
  system: EventSystem,
  stepper: Stepper,
  key: Key,
  context: MethodContext,
): Int32Array[] {
  stepper.seed(key);
  stepper.drawInitial();
  const initial = stepper.getState();
  const looks = Math.max(4, Math.min(2000, Math.floor(2e5 / system.cellCount)));
  const stride = Math.ceil(stepper.stepsPerSlice / looks);
  const seen = new Map<string, { cells: Int32Array; count: number }>();
  for (let look = 0; look < looks; look++) {
    context.checkpoint('Choosing a state for the cycles');
    // The stride varies, so as not to fall in step with a period.
    stepper.advance({ steps: stride + (look % 7) });
    const cells = stepper.getState();
    const text = cells.join();
    seen.set(text, { cells, count: 1 + (seen.get(text)?.count ?? 0) });
  }
  seen.delete(initial.join());
  const often = [...seen.values()].sort((a, b) => b.count - a.count).slice(0, CANDIDATES);
  return [initial, ...often.map(({ cells }) => cells)];
}

export class EventCycleWalker implements CycleWalker {
  readonly stepsPerSlice: number;
  steps = 0;
  cycles = 0;
  private lastReturn = 0;
  private time = 0;
  private readonly totals: Float64Array;
  private readonly baselines: Float64Array;

  constructor(
    private readonly plan: EventCycles,
    private readonly stepper = createStepper(plan.system, { clock: 'mean' }, unattended(plan.limits)),
  ) {
    this.stepsPerSlice = stepper.stepsPerSlice;
    stepper.setState(plan.home);
    this.baselines = stepper.rewards().slice();
    this.totals = new Float64Array(this.baselines.length);
  }

  get stepsSinceHome(): number {
    return this.steps - this.lastReturn;
  }

  start(key: Key): void {
    this.stepper.seed(key);
    this.stepper.setHome(this.plan.home);
    this.stepper.setState(this.plan.home);
    this.steps = this.cycles = this.lastReturn = this.time = 0;
    this.totals.fill(0);
  }

  walk(quota: Quota, budget: number): boolean {
    const { totals, baselines } = this;
    // Short of the quota of steps, many cycles are recorded at once; past it, just the one in progress.
    const stepsLeft = quota.steps - this.steps;
    const wanted = stepsLeft > 0 ? Math.min(CYCLES_PER_CALL, quota.cycles - this.cycles) : 1;
    const { count, width, rows, steps } = this.stepper.record(
      { stopAtHome: true },
      wanted,
      stepsLeft > 0 ? Math.min(budget, stepsLeft) : budget,
    );
    for (let row = 0; row < count * width; row += width) {
      if (ENDINGS[rows[row + COLUMN.ending]] === 'absorbed')
        throw absorbed(this.plan.system, this.stepper.getState());
      const time = rows[row + COLUMN.time];
      this.lastReturn += rows[row + COLUMN.steps];
      this.time += time;
      for (let i = 0; i < totals.length; i++)
        totals[i] += rows[row + COLUMN.integrals + i] - baselines[i] * time;
    }
    this.steps += steps;
    this.cycles += count;
    return this.stepsSinceHome === 0 && (this.steps >= quota.steps || this.cycles >= quota.cycles);
  }

  collect(block: Float64Array): void {
    block[BLOCK.time] = this.time;
    block.set(this.totals, BLOCK.totals);
    this.time = 0;
    this.totals.fill(0);
  }

  preview(key: Key, steps: number): { name: string; holding: number }[] {
    const { variables, cellCount } = this.plan.system;
    this.start(key);
    return Array.from({ length: Math.min(steps, Math.ceil(1e5 / cellCount)) }, () => {
      const name = formatCells(variables, this.stepper.getState());
      return { name, holding: this.stepper.advance({ steps: 1 }).time };
    });
  }
}
