import type { Key } from '../../random/key';
import { MATH_IMPORTS } from '../math';
import { allocate, createHeap } from '../wasm/heap';
import { instantiate } from '../wasm/module';
import type { EnvelopeExports, EnvelopeKernel } from './kernel';
import { valueOfLevel } from './levels';

/** One thread's copy of a kernel, with views of its memory. */
export class BoxMachine {
  readonly run: EnvelopeExports;
  /** The lower and the upper level of each cell in turn. A single state uses the lower ones. */
  readonly box: Int32Array;
  readonly generator: Uint32Array;
  private readonly key: Uint32Array;

  constructor(readonly kernel: EnvelopeKernel) {
    const { image, addresses, cellCount } = kernel;
    const heap = createHeap();
    const { buffer } = allocate(heap, Uint8Array, image.length);
    new Uint8Array(buffer).set(image);
    this.run = instantiate<EnvelopeExports>(kernel.module, heap, MATH_IMPORTS);
    this.box = new Int32Array(buffer, addresses.box, 2 * cellCount);
    this.generator = new Uint32Array(buffer, addresses.generator, 8);
    this.key = new Uint32Array(buffer, addresses.key, 8);
    // Code may load a pending cell before it looks whether that was written, so these too stay in range.
    this.run.fill();
    new Int32Array(buffer, addresses.pending, 2 * cellCount).set(this.box);
  }

  /** The streams that `run.seed` starts are those of this key. */
  setKey(key: Key): void {
    this.key.set(key);
  }

  getLevels(): Int32Array {
    const levels = new Int32Array(this.kernel.cellCount);
    for (let cell = 0; cell < levels.length; cell++) levels[cell] = this.box[2 * cell];
    return levels;
  }

  setLevels(levels: Int32Array): void {
    for (let cell = 0; cell < levels.length; cell++)
      this.box[2 * cell] = this.box[2 * cell + 1] = levels[cell];
  }

  /** Writes the values of the single state, or of one corner of the box. */
  readValues(into: Int32Array, end: 'low' | 'high' = 'low'): Int32Array {
    const shift = end === 'low' ? 0 : 1;
    for (const variable of this.kernel.variables)
      for (let cell = variable.offset; cell < variable.offset + variable.cellCount; cell++)
        into[cell] = valueOfLevel(variable, this.box[2 * cell + shift]);
    return into;
  }
}
