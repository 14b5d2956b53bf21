/**
 * The states of one path of a listed chain, drawn ahead of their use.
 *
 * A step must wait for the one before it, so one path leaves the processor idle. Several lanes are
 * therefore drawn side by side, each from home, and the path changes lanes whenever it is home and
 * has had its turn. The choice of lane depends only on what has been read, so every step that is read
 * is fresh, and the path has the chain's law exactly.
 */
import { Generator } from '../../kernel/wasm/generator';
import { allocate, type Heap } from '../../kernel/wasm/heap';
import type { ModuleBuilder } from '../../kernel/wasm/module';
import { I32, I64 } from '../../kernel/wasm/values';
import type { Key } from '../../random/key';
import { stateInSlot, StateRecord, type StepTable } from '../paths/step-table';

export interface TapeLayout {
  lanes: number;
  /** The states that a lane can hold: a multiple of `CHUNK`. */
  capacity: number;
}

export interface TapeKernel {
  /** Draws a chunk for each cursor from `first` to `end`. */
  draw(generator: number, first: number, end: number): void;
}

/** The steps that a lane draws at a time, and the least that are read from it in a turn. */
const CHUNK = 1024;
/** Byte offsets in what the kernel is told of a lane; `slot` and `place` are its scratch. */
const CURSOR = { state: 0, output: 4, place: 8, slot: 16 };
const CURSOR_BYTES = 24;
const MOST_STATES_HELD = 2 ** 23;
/** Keeps the lanes out of one another's cache sets. */
const PADDING = 16;

export const ONE_LANE: TapeLayout = { lanes: 1, capacity: CHUNK };

/** Lanes should hold a long cycle, and what is left in them when a task ends should be little beside it. */
export function layOutTape(mostLanes: number, stepsPerCycle: number, stepsPerTask: number): TapeLayout {
  const capacity = CHUNK * (2 + Math.ceil((5 * stepsPerCycle) / CHUNK));
  const lanes = Math.floor(Math.min(mostLanes, MOST_STATES_HELD / capacity, stepsPerTask / (2 * capacity)));
  return lanes > 1 ? { lanes, capacity } : ONE_LANE;
}

export function defineTapeKernel(builder: ModuleBuilder, table: StepTable): void {
  builder.define('draw', { key: I32, first: I32, end: I32 }, undefined, (f, { key, first, end }) => {
    const generator = new Generator(f);
    generator.load(key);
    const forEachCursor = (build: (cursor: I32) => void): void => {
      const cursor = f.let(first);
      f.loop(({ exit }) => {
        build(cursor);
        f.set(cursor, cursor.add(CURSOR_BYTES));
        f.branchIf(cursor.eq(end), exit);
      });
    };
    // Two short loops keep more cache misses in flight than one long one would.
    const stepAll = (offset: I32): void => {
      forEachCursor((cursor) => {
        const record = new StateRecord(f, table, I32.load(cursor, CURSOR.state));
        const draw = generator.bits();
        f.store(cursor, record.slotOf(draw), CURSOR.slot);
        f.store(cursor, record.placeInSlot(draw), CURSOR.place);
      });
      forEachCursor((cursor) => {
        const next = f.let(stateInSlot(f.let(I32.load(cursor, CURSOR.slot)), I64.load(cursor, CURSOR.place)));
        f.store(cursor, next, CURSOR.state);
        f.store(I32.load(cursor, CURSOR.output).add(offset), next);
      });
    };
    f.for(0, 4 * CHUNK, stepAll, 4);
    generator.save(key);
  });
}

interface Lane {
  ring: Uint32Array;
  /** Counts of steps, from the start of the path. */
  drawn: number;
  read: number;
  /** The state that was drawn last. */
  last: number;
}

export class Tape {
  /** The steps to read before the path may change lanes. */
  turnLeft = CHUNK;
  private readonly lanes: Lane[];
  private readonly generator: Uint32Array;
  private readonly cursors: Uint32Array;
  private current: Lane;

  constructor(
    heap: Heap,
    private readonly kernel: TapeKernel,
    private readonly layout: TapeLayout,
  ) {
    this.generator = allocate(heap, Uint32Array, 8);
    this.cursors = allocate(heap, Uint32Array, (layout.lanes * CURSOR_BYTES) / 4);
    this.lanes = Array.from({ length: layout.lanes }, () => {
      const ring = allocate(heap, Uint32Array, layout.capacity + PADDING);
      return { ring, drawn: 0, read: 0, last: 0 };
    });
    [this.current] = this.lanes;
  }

  start(key: Key, home: number): void {
    this.generator.set(key);
    for (const lane of this.lanes) Object.assign(lane, { drawn: 0, read: 0, last: home });
    [this.current] = this.lanes;
    this.turnLeft = CHUNK;
  }

  /** Where the next states of the path lie, and how many: at least one. */
  peek(): { address: number; count: number } {
    const { current } = this;
    if (current.read === current.drawn) this.draw();
    const position = current.read % this.layout.capacity;
    return {
      address: current.ring.byteOffset + 4 * position,
      count: Math.min(current.drawn - current.read, this.layout.capacity - position),
    };
  }

  /** Moves past `count` states, the last of which may be home. */
  pass(count: number, isHome: boolean): void {
    this.current.read += count;
    this.turnLeft -= count;
    if (!isHome || this.turnLeft > 0) return;
    this.current = this.lanes.reduce((least, lane) => (lane.read < least.read ? lane : least));
    this.turnLeft = CHUNK;
  }

  private draw(): void {
    const { cursors } = this;
    const { capacity } = this.layout;
    const word = (cursor: number, offset: number): number => (cursor * CURSOR_BYTES + offset) / 4;
    const open = this.lanes.filter(({ drawn, read }) => drawn + CHUNK - read <= capacity);
    open.forEach(({ ring, drawn, last }, i) => {
      cursors[word(i, CURSOR.state)] = last;
      cursors[word(i, CURSOR.output)] = ring.byteOffset + 4 * (drawn % capacity);
    });
    const first = cursors.byteOffset;
    this.kernel.draw(this.generator.byteOffset, first, first + CURSOR_BYTES * open.length);
    open.forEach((lane, i) => {
      lane.last = cursors[word(i, CURSOR.state)];
      lane.drawn += CHUNK;
    });
  }
}
