import assert from 'node:assert/strict';
import { Generator } from '../../../core/kernel/wasm/generator';
import { allocate, createHeap } from '../../../core/kernel/wasm/heap';
import { instantiate, ModuleBuilder } from '../../../core/kernel/wasm/module';
import { conditional, element, F64, F64x2, I32, I64, select } from '../../../core/kernel/wasm/values';
import { deriveKey, keyFromSeed } from '../../../core/random/key';
import { Stream } from '../../../core/random/stream';

describe('the WebAssembly builder', () => {
  const heap = createHeap();
  const compile = (parameters, result, build) => {
    const builder = new ModuleBuilder();
    builder.define('main', parameters, result, build);
    return instantiate(builder.compile(), heap).main;
  };

  it('gives each integer operation its meaning at both widths', () => {
    // On -7 and 2.
    const expected = {
      eq: 0,
      ne: 1,
      lt: 1,
      ltU: 0,
      gt: 0,
      gtU: 1,
      le: 1,
      leU: 0,
      ge: 0,
      geU: 1,
      add: -5,
      sub: -9,
      mul: -14,
      div: -3,
      rem: -1,
      remU: 1,
      and: 0,
      or: -5,
      xor: -5,
      shl: -28,
      shr: -2,
      rotl: -25,
    };
    for (const type of [I32, I64]) {
      for (const [name, value] of Object.entries(expected)) {
        assert.equal(compile({}, F64, (f) => f.return(type.of(-7)[name](2).toF64()))(), value, name);
      }
    }
  });

  it('loops, branches and reads the heap', () => {
    const values = allocate(heap, Float64Array, 100000).fill(0.5);
    const sumOfEven = compile({ stop: I32 }, F64, (f, { stop }) => {
      const sum = f.declare(F64);
      f.for(0, values.length, (i, { exit, next }) => {
        f.branchIf(i.eq(stop), exit);
        f.branchIf(i.and(1), next);
        f.set(sum, sum.add(F64.load(element(values, i))));
      });
      f.return(sum);
    });
    assert.deepEqual([sumOfEven(10), sumOfEven(-1)], [2.5, 25000]);
  });

  it('switches, and evaluates only the chosen side of a conditional', () => {
    const main = compile({ x: I32 }, I32, (f, { x }) => {
      f.switch(x, [
        () => f.return(conditional(x, I32.of(1).div(x), 40)),
        () => f.return(select(x, I32.of(41), 0)),
      ]);
      f.return(f.compute(() => f.let(x.mul(2))));
    });
    assert.deepEqual(
      [0, 1, 21].map((x) => main(x)),
      [40, 41, 42],
    );
  });

  it('calls imports and its own functions, and does SIMD', () => {
    const builder = new ModuleBuilder();
    const square = builder.define('square', { x: F64 }, F64, (f, { x }) =>
      f.return(F64x2.splat(x).mul(F64x2.splat(x)).lane(1)),
    );
    const log = builder.import('log', { x: F64 }, F64);
    builder.define('main', {}, F64, (f) => f.return(log({ x: square({ x: 4 }) })));
    assert.equal(instantiate(builder.compile(), heap, { log: Math.log2 }).main(), 4);
  });

  it('refuses a function that is too large for the engine', () => {
    const builder = new ModuleBuilder();
    builder.define('large', {}, undefined, (f) => Array.from({ length: 60_000 }, () => f.declare(I32)));
    assert.throws(() => builder.compile(), /too large to compile/);
  });

  it("draws xoshiro256++'s reference sequence, in kernels and outside", () => {
    const state = allocate(heap, Uint32Array, 8);
    const draw = compile({}, I64, (f) => {
      const generator = new Generator(f);
      generator.load(state.byteOffset);
      const bits = generator.bits();
      generator.save(state.byteOffset);
      f.return(bits);
    });
    const reference = new Stream(Uint32Array.of(1, 0, 2, 0, 3, 0, 4, 0));
    for (const bits of [41943041n, 58720359n, 3588806011781223n, 3591011842654386n])
      assert.equal(reference.bits64(), bits);

    state.set(keyFromSeed('1'));
    const stream = new Stream(state);
    for (let i = 0; i < 1000; i++) assert.equal(stream.bits64(), BigInt.asUintN(64, draw()));
  });

  it('gives different seeds and paths different keys', () => {
    const keys = ['ab', 'abab', 'a', '\u0161', '1', '1 '].map(keyFromSeed);
    keys.push(deriveKey(keys[0], 1), deriveKey(keys[0], '1'), deriveKey(keys[1], 1));
    assert.equal(new Set(keys.map(String)).size, keys.length);
  });
});
