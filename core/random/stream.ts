import type { Key } from './key';

/** xoshiro256++ (Blackman and Vigna, 2019) on 32-bit halves, draw for draw the same as in kernels. */
export class Stream {
  /** The generator's state, which a kernel can take over. */
  readonly state: Uint32Array;
  /** The low half of the latest draw. */
  private low = 0;

  constructor(key: Key) {
    this.state = key.slice();
  }

  /** Uniform on [0, 1), with 53 bits. */
  uniform(): number {
    const high = this.advance();
    return (high * 2 ** 21 + (this.low >>> 11)) * 2 ** -53;
  }

  /** Uniform on 0 .. count - 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  bits64(): bigint {
    const high = this.advance();
    return (BigInt(high) << 32n) | BigInt(this.low);
  }

  /** Returns the high half of a draw. */
  private advance(): number {
    const s = this.state;
    const sumLow = s[0] + s[6];
    const sumHigh = s[1] + s[7] + (sumLow > 0xffffffff ? 1 : 0);
    const low = (((sumLow << 23) | (sumHigh >>> 9)) >>> 0) + s[0];
    const high = (((sumHigh << 23) | (sumLow >>> 9)) + s[1] + (low > 0xffffffff ? 1 : 0)) >>> 0;
    this.low = low >>> 0;

    const shiftedLow = s[2] << 17;
    const shiftedHigh = (s[3] << 17) | (s[2] >>> 15);
    for (let half = 0; half < 2; half++) {
      s[4 + half] ^= s[half];
      s[6 + half] ^= s[2 + half];
      s[2 + half] ^= s[4 + half];
      s[half] ^= s[6 + half];
    }
    s[4] ^= shiftedLow;
    s[5] ^= shiftedHigh;
    const lastLow = s[6];
    s[6] = (s[7] << 13) | (lastLow >>> 19);
    s[7] = (lastLow << 13) | (s[7] >>> 19);
    return high;
  }
}
