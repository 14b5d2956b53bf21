/** The loops that move many trajectories under one update rule. Arguments are addresses and counts. */
import type { Body } from '../../../kernel/wasm/body';
import { Generator } from '../../../kernel/wasm/generator';
import { ModuleBuilder } from '../../../kernel/wasm/module';
import { element, F64, I32, type I64 } from '../../../kernel/wasm/values';
import type { RuleTable, SlotTable, StripTable } from './rule-table';

export interface Kernel {
  /** Lists the states 0 to `count - 1`. */
  spread(states: number, count: number): void;
  /** Moves all `states` on the same draws. Returns the steps left when they all met, or else `NOT_YET`. */
  move(generator: number, states: number, count: number, steps: number): number;
  /** Moves one state. */
  walk(generator: number, state: number, steps: number): number;
  /** Drops repeated states, and returns how many are left. `marks` is a zeroed byte for each state. */
  merge(states: number, count: number, marks: number): number;
  /**
   * Moves one state until `most` cycles have ended, each just before a draw that regenerates, or for `steps`
   * steps. Returns how many ended. `records` has two doubles for each, its last state and its steps, and
   * then the same for the cycle under way; a call goes on from the first record.
   */
  runCycles(generator: number, records: number, most: number, steps: number): number;
}

export const NOT_YET = -1;

export function compileKernel(table: RuleTable): WebAssembly.Module {
  const builder = new ModuleBuilder();
  const at = (states: I32, i: I32): I32 => states.add(i.shl(2));

  builder.define('spread', { states: I32, count: I32 }, undefined, (f, { states, count }) =>
    f.for(0, count, (i) => f.store(at(states, i), i)),
  );

  builder.define('move', { generator: I32, states: I32, count: I32, steps: I32 }, I32, (f, args) => {
    const { generator, states, count, steps } = args;
    const random = new Generator(f);
    random.load(generator);
    const end = f.let(at(states, count));
    f.for(0, steps, (step) => {
      const image = drawMap(f, table, random.bits());
      const first = image(f.let(I32.load(states)));
      f.store(states, first);
      const differences = f.let(I32.of(0));
      const place = f.let(states.add(4));
      f.while(place.ltU(end), () => {
        const next = image(f.let(I32.load(place)));
        f.store(place, next);
        f.set(differences, differences.or(next.xor(first)));
        f.set(place, place.add(4));
      });
      f.if(differences.isZero(), () => {
        random.save(generator);
        f.return(steps.sub(step).sub(1));
      });
    });
    random.save(generator);
    f.return(I32.of(NOT_YET));
  });

  builder.define(
    'walk',
    { generator: I32, state: I32, steps: I32 },
    I32,
    (f, { generator, state, steps }) => {
      const random = new Generator(f);
      random.load(generator);
      f.for(0, steps, () => f.set(state, drawMap(f, table, random.bits())(state)));
      random.save(generator);
      f.return(state);
    },
  );

  builder.define('merge', { states: I32, count: I32, marks: I32 }, I32, (f, { states, count, marks }) => {
    const kept = f.let(I32.of(0));
    f.for(0, count, (i) => {
      const state = f.let(I32.load(at(states, i)));
      f.store(at(states, kept), state);
      f.set(kept, kept.add(I32.load8U(marks.add(state)).xor(1)));
      f.store8(marks.add(state), I32.of(1));
    });
    f.for(0, kept, (i) => f.store8(marks.add(I32.load(at(states, i))), I32.of(0)));
    f.return(kept);
  });

  if (table.layout === 'strips' && table.regeneration > 0) defineRunCycles(builder, table);
  return builder.compile();
}

function defineRunCycles(builder: ModuleBuilder, table: StripTable): void {
  const parameters = { generator: I32, records: I32, most: I32, steps: I32 };
  builder.define('runCycles', parameters, I32, (f, { generator, records, most, steps }) => {
    const random = new Generator(f);
    random.load(generator);
    const state = f.let(F64.load(records).toI32());
    const age = f.let(F64.load(records, 8));
    const ended = f.let(I32.of(0));
    const record = (): void => {
      f.store(records.add(ended.shl(4)), state.toF64());
      f.store(records.add(ended.shl(4)), age, 8);
    };
    f.block((done) =>
      f.for(0, steps, () => {
        const bits = random.bits();
        f.if(uniform(f, bits).lt(table.regeneration).and(age.gt(0)), () => {
          record();
          f.set(ended, ended.add(1));
          f.set(state, 0);
          f.set(age, 0);
          f.branchIf(ended.eq(most), done);
        });
        f.set(state, drawMap(f, table, bits)(state));
        f.set(age, age.add(1));
        random.save(generator);
      }),
    );
    record();
    f.return(ended);
  });
}

/** Emits the work that one draw shares among all states, and returns what emits one state's step. */
function drawMap(f: Body, table: RuleTable, bits: I64): (state: I32) => I32 {
  if (table.layout === 'slots') {
    if (table.independent) return (state) => aliasStep(f, table, uniform(f, hash(f, bits, state)))(state);
    return aliasStep(f, table, uniform(f, bits));
  }
  const u = uniform(f, bits);
  if (table.layout === 'maps') {
    const map = search(f, table.end, I32.of(0), I32.of(table.end.length), u);
    const images = f.let(element(table.images, map.mul(table.size)));
    return (state) => f.let(I32.load(images.add(state.shl(2))));
  }
  if (table.guide) {
    const cell = u.mul(table.guide.length / table.size).toI32();
    const column = f.let(element(table.guide, cell.mul(table.size)));
    return (state) => {
      const entry = f.let(I32.load(column.add(state.shl(2))));
      f.while(F64.load(element(table.end, entry)).le(u), () => f.set(entry, entry.add(1)));
      return f.let(I32.load(element(table.target, entry)));
    };
  }
  return (state) => {
    const { start, count } = rowOf(f, table.rowStart, state);
    return f.let(I32.load(element(table.target, search(f, table.end, start, count, u))));
  };
}

function aliasStep(f: Body, { shares, rowStart, width, size }: SlotTable, u: F64): (state: I32) => I32 {
  const split = (slots: F64): { slot: I32; fraction: F64 } => {
    const scaled = f.let(u.mul(slots));
    const whole = f.let(scaled.floor());
    return { slot: whole.toI32(), fraction: f.let(scaled.sub(whole)) };
  };
  const read = (address: I32, fraction: F64): I32 => {
    const slot = f.let(address);
    return f.let(I32.load(slot.add(fraction.ge(F64.load(slot)).shl(2)), 8));
  };
  if (!rowStart) {
    const { slot, fraction } = split(F64.of(width));
    const column = f.let(slot.mul(16 * size).add(shares.byteOffset));
    return (state) => read(column.add(state.shl(4)), fraction);
  }
  return (state) => {
    const { start, count } = rowOf(f, rowStart, state);
    const { slot, fraction } = split(count.toF64());
    return read(start.add(slot).shl(4).add(shares.byteOffset), fraction);
  };
}

function rowOf(f: Body, rowStart: Uint32Array, state: I32): { start: I32; count: I32 } {
  const start = f.let(I32.load(element(rowStart, state)));
  return { start, count: I32.load(element(rowStart, state), 4).sub(start) };
}

/** `findPiece`, with no branch on the data. */
function search(f: Body, end: Float64Array, start: I32, count: I32, u: F64): I32 {
  const low = f.let(start);
  const left = f.let(count);
  f.while(left.gt(1), () => {
    const half = f.let(left.shrU(1));
    const isBeyond = F64.load(element(end, low.add(half).sub(1))).le(u);
    f.set(low, low.add(isBeyond.mul(half)));
    f.set(left, left.sub(half));
  });
  return low;
}

function uniform(f: Body, bits: I64): F64 {
  const top = bits.shrU(11).toF64();
  return f.let(top.mul(2 ** -53));
}

/** The `state`-th output of SplitMix64 (Steele, Lea and Flood, 2014), seeded by the draw. */
function hash(f: Body, bits: I64, state: I32): I64 {
  const z = f.let(state.toI64U().mul(0x9e3779b97f4a7c15n).add(bits));
  f.set(z, z.xor(z.shrU(30)).mul(0xbf58476d1ce4e5b9n));
  f.set(z, z.xor(z.shrU(27)).mul(0x94d049bb133111ebn));
  return z.xor(z.shrU(31));
}
