/** Coupling from the past (Propp and Wilson, 1996) with envelopes (Bušić, Gaujal and Vincent, 2008). */
import { createStepper } from '../../../kernel/create-stepper';
import type { EnvelopeKernel } from '../../../kernel/envelope/kernel';
import type { Stepper } from '../../../kernel/stepper';
import { limitReached, type Limits } from '../../../limits';
import type { EventSystem } from '../../../model/event-system';
import { deriveKey, type Key } from '../../../random/key';
import { unattended } from '../../../work';
import type { Draw, Interrupt, Sampler, SampleRequest } from '../family';
import { Cover } from './cover';
import { horizonAt, type Tuning } from './pilot';
import { ClosingRecorder, configurationsOf, type EnvelopeTrace } from './pictures';

export interface EnvelopeSetup {
  family: 'envelope';
  system: EventSystem;
  kernel: EnvelopeKernel;
  tuning: Tuning;
  request: SampleRequest;
  /** Whether the kernel bounds the reward of `--stop-on`. */
  stopsOnReward: boolean;
  /** Where the states are listed: the number of each, by its cells joined with commas. */
  numbering?: Map<string, number>;
  limits: Limits;
}

/** Each sample has a stream for each stretch of the past, so earlier steps are replayed and never stored. */
const STREAMS_PER_SAMPLE = 64;
const UPDATES_BETWEEN_CHECKS = 1e6;
/** The box is looked at this often in the first horizon, and at least this many steps apart. */
const LOOKS = { perHorizon: 24, fewestSteps: 64 };

export class EnvelopeSampler implements Sampler<EnvelopeTrace> {
  private readonly cover: Cover;
  /** For rewards, and for the states that follow the first of a path. */
  private readonly stepper: Stepper;
  private readonly state: Int32Array;
  private firstStream = 0;
  private checkedAt = 0;

  constructor(private readonly setup: EnvelopeSetup) {
    const { system, kernel, tuning, limits } = setup;
    this.cover = new Cover(system, kernel, tuning.splitAt);
    this.stepper = createStepper(system, { clock: 'sampled' }, unattended(limits));
    this.state = new Int32Array(system.cellCount);
  }

  begin(key: Key): void {
    this.cover.machine.setKey(key);
    this.firstStream = 0;
    if (this.setup.request.length > 1) this.stepper.seed(deriveKey(key, 'paths'));
  }

  sample(draw: Draw, interrupt: Interrupt, recorder?: ClosingRecorder): boolean {
    const { cover } = this;
    const { request, tuning, stopsOnReward } = this.setup;
    const firstStream = this.firstStream;
    this.firstStream += STREAMS_PER_SAMPLE;
    cover.work = this.checkedAt = 0;
    if (request.timesOnly) return this.timeForward(firstStream, draw, interrupt);

    for (let attempt = 0; ; attempt++) {
      draw.time = horizonAt(tuning.horizon, attempt);
      cover.start();
      recorder?.start(cover, draw.time);
      for (let block = attempt; block >= 0; block--) {
        cover.machine.run.seed(firstStream + block);
        const end = block === 0 ? 0 : horizonAt(tuning.horizon, block - 1);
        if (!this.run(horizonAt(tuning.horizon, block) - end, interrupt, recorder)) return false;
      }
      if (cover.size === 1) return this.readPath(draw, interrupt);
      const reward = stopsOnReward ? cover.agreedReward() : undefined;
      if (reward !== undefined) return (draw.rewards.fill(reward), true);
    }
  }

  trace(draw: Draw, interrupt: Interrupt): EnvelopeTrace | undefined {
    const { system } = this.setup;
    // Only the run's first sample is shown closing, and that is the first of its task.
    const recorder = this.firstStream === 0 ? new ClosingRecorder(system) : undefined;
    if (!this.sample(draw, interrupt, recorder)) return undefined;
    return { closing: recorder?.closing, sample: configurationsOf(system, this.cover.bounds()) };
  }

  private run(steps: number, interrupt: Interrupt, recorder?: ClosingRecorder): boolean {
    const { cover } = this;
    const stride = Math.max(LOOKS.fewestSteps, Math.ceil(this.setup.tuning.horizon / LOOKS.perHorizon));
    for (let left = steps; left > 0;) {
      // Listed states merge fastest at first, so they are compared early.
      const untilLook =
        cover.size === 1 ? left : cover.size <= cover.splitAt ? Math.min(stride, cover.time + 8) : stride;
      left -= cover.advance(Math.min(left, untilLook, recorder?.stepsToNext(cover) ?? left));
      recorder?.look(cover);
      if (this.mustStop(interrupt)) return false;
    }
    return true;
  }

  private timeForward(stream: number, draw: Draw, interrupt: Interrupt): boolean {
    const { cover } = this;
    cover.machine.run.seed(stream);
    cover.start();
    while (cover.size > 1) {
      // Times are exact up to 1000 steps, and within a thousandth after that.
      cover.advance(Math.ceil((cover.time + 1) / 1000));
      if (this.mustStop(interrupt)) return false;
    }
    draw.time = cover.time;
    return true;
  }

  private mustStop(interrupt: Interrupt): boolean {
    const { limits, system } = this.setup;
    const { work } = this.cover;
    if (work > limits.couplingWork) {
      const what =
        'The envelope of one sample did not close, and leaving it out would bias the others. Use regenerative or simulate';
      throw limitReached('couplingWork', limits, what, system.header);
    }
    if (work - this.checkedAt < UPDATES_BETWEEN_CHECKS) return false;
    this.checkedAt = work;
    return interrupt();
  }

  /** The states after the first follow the model's own law: its steps, or its real time. */
  private readPath({ cells, rewards }: Draw, interrupt: Interrupt): boolean {
    const { stepper } = this;
    const { request, system, numbering } = this.setup;
    const gap = system.kind === 'ctmc' ? { time: request.every } : { steps: 1 };
    let state = this.cover.machine.readValues(this.state);
    stepper.setState(state);
    rewards.fill(0);
    for (let i = 0; i < request.length; i++) {
      if (i > 0) {
        while (stepper.record(gap, 1, stepper.stepsPerSlice).count === 0) if (interrupt()) return false;
        if (i % 1000 === 0 && interrupt()) return false;
        if (cells.length > 0) state = stepper.getState();
      }
      const values = stepper.rewards();
      for (let reward = 0; reward < rewards.length; reward++) rewards[reward] += values[reward];
      if (cells.length === 0) continue;
      if (numbering) cells[i] = numberOf(numbering, state);
      else cells.set(state, i * state.length);
    }
    for (let reward = 0; reward < rewards.length; reward++) rewards[reward] /= request.length;
    return true;
  }
}

function numberOf(numbering: Map<string, number>, state: Int32Array): number {
  const number = numbering.get(state.join());
  if (number === undefined) throw new Error('An envelope closed on a state that cannot be reached.');
  return number;
}
