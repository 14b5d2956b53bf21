import type { Trajectories } from './trajectories';

const KEY_WORDS = 8;
/** Enough for any horizon that a double can count. */
const MOST_STRETCHES = 64;

/**
 * The draws of one sample, from some time back until 0. Each stretch of time keeps the generator's
 * state at its start, so that going further back replays the very same draws.
 */
export class Past {
  /** The generator whose draws have not been used yet. */
  readonly fresh: Uint32Array;
  readonly freshAddress: number;
  readonly replaying: Uint32Array;
  /** The latest stretch first. */
  readonly lengths: number[] = [];
  count = 0;
  horizon = 0;
  private readonly starts: Uint32Array;
  private readonly replayingAddress: number;

  constructor(private readonly trajectories: Trajectories) {
    this.fresh = trajectories.allocateGenerator();
    this.freshAddress = this.fresh.byteOffset;
    this.starts = trajectories.allocateGenerator(MOST_STRETCHES);
    this.replaying = trajectories.allocateGenerator();
    this.replayingAddress = this.replaying.byteOffset;
  }

  clear(): void {
    this.count = this.horizon = 0;
  }

  /** Starts the trajectories `steps` earlier than before, and runs them to time 0. False if stopped. */
  extend(steps: number): boolean {
    const { trajectories } = this;
    trajectories.start();
    this.open();
    if (!trajectories.run(this.freshAddress, steps)) return false;
    this.close(steps);
    for (let later = this.count - 2; later >= 0; later--)
      if (!trajectories.run(this.replay(later), this.lengths[later])) return false;
    return true;
  }

  /** Doubles the horizon until all trajectories have the same level at time 0. False if stopped. */
  extendUntilAgreed(levels: Float64Array, firstHorizon: number): boolean {
    for (let steps = firstHorizon; this.extend(steps); steps = this.horizon)
      if (this.trajectories.agreeOn(levels)) return true;
    return false;
  }

  /** Begins an earlier stretch. The caller must take its draws from `fresh`, and say how many. */
  open(): void {
    for (let word = 0; word < KEY_WORDS; word++)
      this.starts[this.count * KEY_WORDS + word] = this.fresh[word];
  }

  close(steps: number): void {
    this.lengths[this.count++] = steps;
    this.horizon += steps;
  }

  /** Sets `replaying` to give a stretch's draws again, and returns its address. */
  replay(stretch: number): number {
    for (let word = 0; word < KEY_WORDS; word++)
      this.replaying[word] = this.starts[stretch * KEY_WORDS + word];
    return this.replayingAddress;
  }
}
