import { instantiate, ModuleBuilder } from '../../../kernel/wasm/module';
import { F64, I32 } from '../../../kernel/wasm/values';
import type { SparseRows } from '../../../model/chain';
import { transpose } from '../../../model/rows';
import { double, doubleAt, wordAt } from '../linear/addresses';
import { Scratch } from '../linear/scratch';
import { type Direction, type Step, stepCost } from './step';

/** Takes single steps in one direction. Its vectors hold what its last user left in them. */
export interface Mover {
  vectors: [Float64Array, Float64Array];
  total: Float64Array;
  /** Sets one of `vectors` to the other, one step on, and adds `weight` times that other to `total`. */
  move(from: Float64Array, to: Float64Array, weight: number): void;
}

/** Steps that cost no more than this are not worth a kernel and its heap. */
const TINY_STEP = 2000;

const movers = new WeakMap<Step, Partial<Record<Direction, Mover>>>();

export function moverOf(step: Step, direction: Direction): Mover {
  const known = movers.get(step) ?? {};
  movers.set(step, known);
  const create = stepCost(step) <= TINY_STEP ? plainMover : kernelMover;
  return (known[direction] ??= create(
    direction === 'forward' ? transpose(step.moves) : step.moves,
    step.stay,
  ));
}

function plainMover({ size, rowStart, target, value }: SparseRows, stay: Float64Array): Mover {
  const total = new Float64Array(size);
  return {
    vectors: [new Float64Array(size), new Float64Array(size)],
    total,
    move(from, to, weight) {
      for (let state = 0, entry = 0; state < size; state++) {
        let sum = 0;
        for (const end = rowStart[state + 1]; entry < end; entry++) sum += value[entry] * from[target[entry]];
        to[state] = sum + from[state] * stay[state];
        total[state] += weight * from[state];
      }
    },
  };
}

function kernelMover(rows: SparseRows, stay: Float64Array): Mover {
  const scratch = new Scratch();
  const kernel = instantiate<{ move(...addresses: number[]): void }>(moveKernel(), scratch.heap);
  const copy = (name: string, array: Uint32Array | Float64Array) => {
    const copied = scratch.array<Uint32Array | Float64Array>(
      name,
      array instanceof Uint32Array ? Uint32Array : Float64Array,
      array.length,
    );
    copied.set(array);
    return copied.byteOffset;
  };
  const [rowStart, target, value] = (['rowStart', 'target', 'value'] as const).map((name) =>
    copy(name, rows[name]),
  );
  const stays = copy('stay', stay);
  const [first, second, total] = ['first', 'second', 'total'].map((name) =>
    scratch.array(name, Float64Array, rows.size),
  );
  return {
    vectors: [first, second],
    total,
    move: (from, to, weight) =>
      kernel.move(
        rows.size,
        rowStart,
        target,
        value,
        stays,
        from.byteOffset,
        to.byteOffset,
        total.byteOffset,
        weight,
      ),
  };
}

let compiled: WebAssembly.Module | undefined;

function moveKernel(): WebAssembly.Module {
  if (compiled) return compiled;
  const builder = new ModuleBuilder();
  const rows = { size: I32, rowStart: I32, target: I32, value: I32, stay: I32 };
  builder.define('move', { ...rows, from: I32, to: I32, total: I32, weight: F64 }, undefined, (f, given) => {
    const { size, rowStart, target, value, stay, from, to, total, weight } = given;
    f.for(0, size, (state) => {
      const sum = f.let(F64.of(0));
      f.for(wordAt(rowStart, state), wordAt(rowStart, state.add(1)), (entry) =>
        f.set(sum, sum.add(doubleAt(value, entry).mul(doubleAt(from, wordAt(target, entry))))),
      );
      const own = f.let(doubleAt(from, state));
      f.store(double(to, state), sum.add(own.mul(doubleAt(stay, state))));
      f.store(double(total, state), doubleAt(total, state).add(weight.mul(own)));
    });
  });
  return (compiled = builder.compile());
}
