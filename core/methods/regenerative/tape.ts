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
  /** The offset of its cursor in the latest draw, or -1 if it was full. */
  cursor: number;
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
      return { ring, drawn: 0, read: 0, last: 0, cursor: -1 };
    });
    [this.current] = this.lanes;
  }

  start(key: Key, home: number): void {
    this.generator.set(key);
    for (const lane of this.lanes) Object.assign(lane, { drawn: 0, read: 0, last: home });
    [this.current] = this.lanes;
    this.turnLeft = CHUNK;
  }

  /** How many states of the path lie ready at `address`: at least one. */
  ready(): number {
    const { current } = this;
    const { capacity } = this.layout;
    if (current.read === current.drawn) this.draw();
    return Math.min(current.drawn - current.read, capacity - (current.read % capacity));
  }

  get address(): number {
    return this.current.ring.byteOffset + 4 * (this.current.read % this.layout.capacity);
  }

  /** Moves past `count` states, the last of which may be home. */
  pass(count: number, isHome: boolean): void {
    this.current.read += count;
    this.turnLeft -= count;
    if (!isHome || this.turnLeft > 0) return;
    this.current = this.lanes.reduce(lessRead);
    this.turnLeft = CHUNK;
  }

  /** Draws a chunk in every lane that has room. This runs often, so it makes no garbage. */
  private draw(): void {
    const { cursors } = this;
    const { capacity } = this.layout;
    let end = 0;
    for (const lane of this.lanes) {
      lane.cursor = lane.drawn + CHUNK - lane.read <= capacity ? end : -1;
      if (lane.cursor < 0) continue;
      cursors[(end + CURSOR.state) / 4] = lane.last;
      cursors[(end + CURSOR.output) / 4] = lane.ring.byteOffset + 4 * (lane.drawn % capacity);
      end += CURSOR_BYTES;
    }
    this.kernel.draw(this.generator.byteOffset, cursors.byteOffset, cursors.byteOffset + end);
    for (const lane of this.lanes) {
      if (lane.cursor < 0) continue;
      lane.last = cursors[(lane.cursor + CURSOR.state) / 4];
      lane.drawn += CHUNK;
    }
  }
}

function lessRead(a: Lane, b: Lane): Lane {
  return b.read < a.read ? b : a;
}
