import { limitReached, type Limits } from '../../limits';
import type { Key } from '../../random/key';
import type { DrawnMap } from '../../report/perfect';
import type { Draw, Interrupt, Sampler } from '../perfect/family';
import { drawWholeMap } from '../perfect/listed/diagram';
import { type CompiledRule, Trajectories } from '../perfect/listed/trajectories';

export interface ForwardSetup extends CompiledRule {
  family: 'forward';
  limits: Limits;
}

export interface ForwardRun {
  steps: DrawnMap[];
  met: boolean;
}

const MOST_STEPS_SHOWN = 24;

/**
 * Forward coupling (Vincent, algorithm 4.1). Its time has the law of the backward coupling time; the
 * state in which it stops does not have the stationary law.
 */
export class ForwardSampler implements Sampler<ForwardRun> {
  private readonly trajectories: Trajectories;
  private readonly generator: Uint32Array;

  constructor(private readonly setup: ForwardSetup) {
    this.trajectories = new Trajectories(setup);
    this.generator = this.trajectories.allocateGenerator();
  }

  begin(key: Key): void {
    this.generator.set(key);
  }

  sample(draw: Draw, interrupt: Interrupt): boolean {
    const { trajectories } = this;
    const { limits } = this.setup;
    trajectories.watch(interrupt);
    trajectories.start();
    if (!trajectories.runUntilMet(this.generator.byteOffset, limits.couplingWork)) {
      if (trajectories.work < limits.couplingWork) return false;
      throw limitReached(
        'couplingWork',
        limits,
        'A run took too long, and leaving it out would bias the mean',
      );
    }
    draw.time = trajectories.time;
    draw.cells[0] = trajectories.states[0];
    return true;
  }

  trace(draw: Draw, interrupt: Interrupt): ForwardRun | undefined {
    const start = this.generator.slice();
    const run = this.firstSteps();
    this.generator.set(start);
    return this.sample(draw, interrupt) ? run : undefined;
  }

  /** The start of the next run, arrow by arrow. */
  firstSteps(): ForwardRun {
    const steps: DrawnMap[] = [];
    let states = new Set(Array(this.setup.table.size).keys());
    while (states.size > 1 && steps.length < MOST_STEPS_SHOWN) {
      const map = drawWholeMap(this.setup, this.trajectories, this.generator);
      states = new Set([...states].map((state) => map.image[state]));
      steps.push(map);
    }
    return { steps, met: states.size === 1 };
  }
}
