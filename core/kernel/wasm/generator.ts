import type { Body, Local } from './body';
import { type F64, type I32, I64 } from './values';

/** xoshiro256++ with its state in a function's locals. In memory the state is a `Key`: 32 bytes. */
export class Generator {
  private readonly state: Local<I64>[];

  constructor(private readonly body: Body) {
    this.state = Array.from({ length: 4 }, () => body.declare(I64));
  }

  load(address: I32 | number): void {
    this.state.forEach((word, i) => this.body.set(word, I64.load(address, 8 * i)));
  }

  save(address: I32 | number): void {
    this.state.forEach((word, i) => this.body.store(address, word, 8 * i));
  }

  /** Starts the `index`-th stream of the key at `keyAddress`; the same pair replays the same draws. */
  seed(keyAddress: I32 | number, index: I64): void {
    const f = this.body;
    // SplitMix64's output function on each word of the key, offset by the index.
    const offset = f.let(index.mul(0x9e3779b97f4a7c15n));
    this.state.forEach((word, i) => {
      f.set(word, I64.load(keyAddress, 8 * i).add(offset));
      f.set(word, word.xor(word.shrU(30)).mul(0xbf58476d1ce4e5b9n));
      f.set(word, word.xor(word.shrU(27)).mul(0x94d049bb133111ebn));
      f.set(word, word.xor(word.shrU(31)));
    });
  }

  /** Draws 64 bits here; the result may be read any number of times. */
  bits(): I64 {
    const f = this.body;
    const [s0, s1, s2, s3] = this.state;
    const draw = f.let(s0.add(s3).rotl(23).add(s0));
    const shifted = f.let(s1.shl(17));
    f.set(s2, s2.xor(s0));
    f.set(s3, s3.xor(s1));
    f.set(s1, s1.xor(s2));
    f.set(s0, s0.xor(s3));
    f.set(s2, s2.xor(shifted));
    f.set(s3, s3.rotl(45));
    return draw;
  }

  /** Draws here from [0, 1), with 53 bits. */
  uniform(): F64 {
    return this.body.let(
      this.bits()
        .shrU(11)
        .toF64()
        .mul(2 ** -53),
    );
  }
}
