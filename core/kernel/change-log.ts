import type { Machine } from './machine';
import type { Body } from './wasm/body';
import type { Code } from './wasm/code';
import { element, I32, select } from './wasm/values';

/** This many first pairs are not in the table of positions. */
const SHORT = 4;

/**
 * The writes of one event, held back so that its reads see the state before it. Once settled, the
 * log names each cell that changes, once.
 */
export class ChangeLog {
  /** Pairs of a cell and a value. */
  readonly pairs: Int32Array;
  private readonly length: Int32Array;
  /**
   * Where each cell stands in a long log; stale unless the pair there names it (Briggs and Torczon,
   * 1993). A short log is searched, which spares a look far away in memory.
   */
  private readonly positions: Int32Array;
  private readonly writer: (args: { cell: I32; value: I32 }) => Code;

  constructor(private readonly machine: Machine) {
    this.pairs = machine.integers(2 * machine.system.cellCount + 2);
    this.positions = machine.integers(machine.system.cellCount);
    this.length = machine.integers(1);
    this.writer = machine.builder.define(
      `write${this.length.byteOffset}`,
      { cell: I32, value: I32 },
      undefined,
      (f, { cell, value }) => {
        const position = this.find(f, cell);
        f.if(position.eq(this.count), () => f.store(this.length.byteOffset, position.add(1)));
        this.put(f, position, cell, value);
      },
    );
  }

  get count(): I32 {
    return I32.load(this.length.byteOffset);
  }

  cellAt(position: I32): I32 {
    return I32.load(position.shl(3), this.pairs.byteOffset);
  }

  valueAt(position: I32): I32 {
    return I32.load(position.shl(3), this.pairs.byteOffset + 4);
  }

  clear(f: Body): void {
    f.store(this.length.byteOffset, I32.of(0));
  }

  write(f: Body, cell: I32, value: I32): void {
    f.emit(this.writer({ cell, value }));
  }

  /** Drops the writes that change nothing. */
  settle(f: Body): void {
    const kept = f.let(I32.of(0));
    this.forEach(f, (cell, value) => {
      f.if(value.ne(I32.load(this.machine.cellAddress(cell))), () => {
        this.put(f, kept, cell, value);
        f.set(kept, kept.add(1));
      });
    });
    f.store(this.length.byteOffset, kept);
  }

  /** Exchanges the log's values with the state's. The log then describes the way back. */
  swap(f: Body): void {
    this.forEach(f, (cell, value, position) => {
      const address = f.let(this.machine.cellAddress(cell));
      f.store(position.shl(3), I32.load(address), this.pairs.byteOffset + 4);
      f.store(address, value);
    });
  }

  forEach(f: Body, visit: (cell: I32, value: I32, position: I32) => void): void {
    f.for(0, this.count, (at) => visit(f.let(this.cellAt(at)), f.let(this.valueAt(at)), at));
  }

  /** Emits the look-up of what a cell would hold after the log's writes. */
  valueAfter(f: Body, cell: I32): I32 {
    const position = this.find(f, cell);
    return f.let(
      select(position.lt(this.count), this.valueAt(position), I32.load(this.machine.cellAddress(cell))),
    );
  }

  /** Whether two settled logs make the same changes. */
  equals(f: Body, other: ChangeLog): I32 {
    const same = f.let(this.count.eq(other.count));
    f.if(same, () =>
      other.forEach(f, (cell, value) => {
        const position = this.find(f, cell);
        f.set(same, same.and(position.lt(this.count)).and(this.valueAt(position).eq(value)));
      }),
    );
    return same;
  }

  /** A copy of the pairs, for the host. */
  read(): Int32Array {
    return this.pairs.slice(0, 2 * this.length[0]);
  }

  /** Sets the log from the host, to pairs that `read` gave. */
  load(pairs: Int32Array): void {
    this.pairs.set(pairs);
    this.length[0] = pairs.length / 2;
    for (let i = 0; i < pairs.length; i += 2) this.positions[pairs[i]] = i / 2;
  }

  /** Emits the search for a cell's position, which is `count` if it has none. */
  private find(f: Body, cell: I32): I32 {
    const count = f.let(this.count);
    const position = f.let(I32.of(0));
    f.loop(({ exit }) => {
      f.branchIf(position.eq(count).or(this.cellAt(position).eq(cell)), exit);
      f.set(position, position.add(1));
      f.if(position.eq(SHORT), () => {
        f.set(position, I32.load(element(this.positions, cell)));
        f.if(position.ge(count).or(this.cellAt(position).ne(cell)), () => f.set(position, count));
      });
    });
    return position;
  }

  private put(f: Body, position: I32, cell: I32, value: I32): void {
    f.store(position.shl(3), cell, this.pairs.byteOffset);
    f.store(position.shl(3), value, this.pairs.byteOffset + 4);
    f.if(position.ge(SHORT), () => f.store(element(this.positions, cell), position));
  }
}
