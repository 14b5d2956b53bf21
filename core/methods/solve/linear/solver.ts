import type { Effort } from './effort';
import type { Solves } from './plain-gth';
import type { System } from './system';
import { wideGth } from './wide-gth';

/** Chooses a method for each system. */
export class Solver {
  constructor(private readonly effort: Effort) {}

  prepare(system: System): Solves<Float64Array> {
    const order = new Uint32Array(system.size).map((_, state) => state);
    return wideGth(system, order, (operations) => this.effort.spend(100 * operations, 'Eliminating states'));
  }
}
