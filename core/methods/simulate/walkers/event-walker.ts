import { Refusal } from '../../../diagnostics';
import { createStepper } from '../../../kernel/create-stepper';
import type { Stepper, StepperOptions } from '../../../kernel/stepper';
import type { Limits } from '../../../limits';
import type { EventSystem } from '../../../model/event-system';
import { formatCells } from '../../../model/state-names';
import type { Key } from '../../../random/key';
import type { Configuration } from '../../../report/pictures';
import { unattended } from '../../../work';
import { type Direction, displace } from '../../paths/displace';
import { type Drawable, drawConfigurations } from './configurations';
import type { Ending, Goal, Lane, Walker } from './walker';

export interface EventWalk {
  by: 'events';
  system: EventSystem;
  options: StepperOptions;
  /** The state at which runs end, where `--until` names one. */
  target?: Int32Array;
  limits: Limits;
  drawables: Drawable[];
}

/** The observables are the rewards. There is one lane, since a step works within the cache. */
export function createEventWalker(walk: EventWalk): Walker {
  const stepper = createStepper(walk.system, walk.options, unattended(walk.limits));
  if (walk.target) stepper.setHome(walk.target);
  const lane = new EventLane(walk, stepper);
  return {
    lanes: [lane],
    stepsPerSlice: stepper.stepsPerSlice,
    advance: (_count, goal, budget) => lane.advance(goal, budget),
  };
}

class EventLane implements Lane {
  steps = 0;
  time = 0;
  ending: Ending;
  /** A DTMC that is stuck still takes steps, so a run with a target asks now and then if it can move. */
  private nextStuckTest = 0;
  readonly integrals: Float64Array;
  readonly occupancy = new Float64Array(0);

  constructor(
    private readonly walk: EventWalk,
    private readonly stepper: Stepper,
  ) {
    this.integrals = new Float64Array(walk.system.rewards.length);
  }

  start(key: Key): void {
    const { until } = this.walk.options;
    this.stepper.seed(key);
    this.stepper.drawInitial();
    this.steps = this.time = 0;
    this.nextStuckTest = Math.max(1024, 16 * this.walk.system.cellCount);
    const isHit = until === undefined ? this.walk.target && this.stepper.isHome() : this.values()[until];
    this.ending = isHit ? 'hit' : undefined;
  }

  advance(goal: Goal, budget: number): boolean {
    if (this.hasArrived(goal)) return true;
    const stopOnHit = this.walk.options.until !== undefined;
    const stopAtHome = this.walk.target !== undefined;
    const hasTarget = stopOnHit || stopAtHome;
    const segment = this.stepper.advance({
      steps: Math.min(
        goal.steps - this.steps,
        budget,
        hasTarget ? this.nextStuckTest - this.steps : Infinity,
      ),
      time: goal.time < Infinity ? goal.time - this.time : undefined,
      stopOnHit,
      stopAtHome,
    });
    this.steps += segment.steps;
    this.time = segment.ending === 'time' ? goal.time : this.time + segment.time;
    if (goal.counted)
      for (let i = 0; i < this.integrals.length; i++) this.integrals[i] += segment.integrals[i];
    if (segment.ending === 'hit' || segment.ending === 'home') this.ending = 'hit';
    if (segment.ending === 'absorbed') this.ending = hasTarget ? 'missed' : 'absorbed';
    if (hasTarget && !this.ending && this.steps >= this.nextStuckTest) {
      this.nextStuckTest = 4 * this.steps;
      if (this.isStuck()) this.ending = 'missed';
    }
    return this.hasArrived(goal);
  }

  values(): Float64Array {
    return this.stepper.rewards();
  }

  state(): undefined {
    return undefined;
  }

  stateName(): string {
    return formatCells(this.walk.system.variables, this.stepper.getState());
  }

  configurations(): Configuration[] {
    return drawConfigurations(this.walk.drawables, this.stepper.getState());
  }

  displace(direction: Direction, patience: number): boolean {
    return displace(this.stepper, direction, patience);
  }

  private hasArrived({ steps, time }: Goal): boolean {
    return this.ending !== undefined || this.steps >= steps || this.time >= time;
  }

  private isStuck(): boolean {
    try {
      return this.stepper.successors().length === 0;
    } catch (thrown) {
      if (thrown instanceof Refusal && thrown.diagnostic.code === 'limit') return false;
      throw thrown;
    }
  }
}
