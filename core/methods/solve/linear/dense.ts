import { instantiate } from '../../../kernel/wasm/module';
import { type DenseKernel, denseKernel, TILE } from './dense-kernel';
import type { Effort } from './effort';
import { Scratch } from './scratch';

/** What one multiply-add of a dense product costs, in operations. */
export const DENSE_COST = 0.1;

/** States eliminated together, so that most of the work is one matrix product. */
const PANEL = 32;
/** The inner dimension of one pass of a product, chosen so that the packed strips stay in cache. */
const DEPTH = 128;

let recent: WeakRef<Scratch> | undefined;

/** Fresh memory costs about as much as the arithmetic on it, so a sweep of solves shares one scratch. */
function recentScratch(): Scratch {
  const scratch = recent?.deref() ?? new Scratch();
  recent = new WeakRef(scratch);
  return scratch;
}

/** Blocked dense algebra in WebAssembly. What it holds is overwritten by the next use of any instance. */
export class Dense {
  private readonly scratch = recentScratch();
  private readonly kernel = instantiate<DenseKernel>(denseKernel(), this.scratch.heap);

  constructor(private readonly effort: Effort) {}

  /** Room, with stale contents, for a matrix of `size` rows and one more column. */
  front(size: number): Float64Array {
    return this.buffer('front', (size + TILE) * (size + 1) + TILE);
  }

  /**
   * Blocked GTH: eliminates the first `count` of the `size` states in `front`, whose last column is
   * the way out. Pivots replace their diagonal, with rates over pivots below and rates to the right;
   * the rest of the matrix becomes the chain on the other states.
   */
  eliminate(front: Float64Array, size: number, count: number): void {
    const stride = 8 * (size + 1);
    for (let first = 0; first < count; first += PANEL) {
      const width = Math.min(PANEL, count - first);
      const rest = size - first - width;
      const corner = front.byteOffset + first * (stride + 8);
      this.effort.spend(DENSE_COST * width * (size - first) ** 2, 'Eliminating states');
      this.kernel.eliminatePanel(corner, stride, size - first, width);
      if (rest === 0) return;
      const [below, beside] = [corner + width * stride, corner + 8 * width];
      this.multiplyAdd(below + 8 * width, below, beside, stride, rest, rest + 1, width);
    }
  }

  /** The product of two square matrices. */
  product(a: Float64Array, b: Float64Array, size: number): Float64Array {
    const [left, right, result] = ['left', 'right', 'front'].map((name) =>
      this.buffer(name, (size + TILE) * size + TILE),
    );
    left.set(a);
    right.set(b);
    result.fill(0, 0, size * size);
    const stride = 8 * size;
    for (let first = 0; first < size; first += DEPTH) {
      const depth = Math.min(DEPTH, size - first);
      this.effort.spend((DENSE_COST * depth + 1) * size ** 2, 'Multiplying matrices');
      const [columns, rows] = [left.byteOffset + 8 * first, right.byteOffset + stride * first];
      this.multiplyAdd(result.byteOffset, columns, rows, stride, size, size, depth);
    }
    return result.slice(0, size * size);
  }

  /** C += A B, on addresses of blocks that have one stride. */
  private multiplyAdd(
    c: number,
    a: number,
    b: number,
    stride: number,
    rows: number,
    columns: number,
    depth: number,
  ): void {
    const packedA = this.buffer('packed', (rows + columns + 2 * TILE) * depth).byteOffset;
    const packedB = packedA + 8 * (rows + TILE) * depth;
    this.kernel.pack(packedA, a, rows, stride, depth, 8);
    this.kernel.pack(packedB, b, columns, 8, depth, stride);
    this.kernel.multiplyAdd(c, stride, packedA, packedB, rows, columns, depth);
  }

  private buffer(name: string, length: number): Float64Array {
    return this.scratch.array(name, Float64Array, length);
  }
}
