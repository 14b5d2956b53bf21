import { allocate, createHeap } from '../../../kernel/wasm/heap';

interface ArrayType<View> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): View;
  BYTES_PER_ELEMENT: number;
}

/** Named arrays in a kernel's heap. A heap frees nothing, so asking for a name again reuses its memory. */
export class Scratch {
  readonly heap = createHeap();
  private readonly blocks = new Map<string, Uint8Array<ArrayBuffer>>();

  /** Zeroed the first time; after that its contents are stale. */
  array<View>(name: string, type: ArrayType<View>, length: number): View {
    const bytes = length * type.BYTES_PER_ELEMENT;
    let block = this.blocks.get(name);
    if (!block || block.length < bytes) {
      // Room to grow costs nothing until it is touched.
      block = allocate(this.heap, Uint8Array, Math.ceil(1.25 * bytes));
      this.blocks.set(name, block);
    }
    return new type(block.buffer, block.byteOffset, length);
  }
}
