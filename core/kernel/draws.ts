/** The two meanings of a draw: one outcome at random, and every outcome in turn. */
import type { Draws } from './environment';
import type { Machine } from './machine';
import type { Body } from './wasm/body';
import { Generator } from './wasm/generator';
import { element, F64, I32, select } from './wasm/values';

export interface DrawSource {
  in(f: Body): Draws;
}

export class RandomDraws implements DrawSource {
  /** The generator's state. */
  readonly key: Int32Array;
  /** A fresh draw from [0, 1) wherever it is used. */
  readonly uniform: F64;

  constructor(machine: Machine) {
    this.key = machine.integers(8);
    this.uniform = machine.builder.define('uniform', {}, F64, (f) => {
      const generator = new Generator(f);
      generator.load(this.key.byteOffset);
      const draw = generator.uniform();
      generator.save(this.key.byteOffset);
      f.return(draw);
    })({});
  }

  in(f: Body): Draws {
    return {
      chance: ({ probability }) => f.let(this.uniform.lt(probability)),
      pick: (count) => f.let(this.uniform.mul(count).floor()),
      choose: (weights, total) => {
        const left = f.let(this.uniform.mul(total));
        const chosen = f.let(I32.of(0));
        // The last branch of positive weight that the draw reaches: rounding cannot pick a weight of 0.
        for (const [position, weight] of weights.entries()) {
          f.set(chosen, select(left.ge(0).and(weight.gt(0)), I32.of(position), chosen));
          f.set(left, left.sub(weight));
        }
        return chosen;
      },
    };
  }
}

/** The most draws in one outcome. */
const TAPE_LENGTH = 2 ** 16;
/** The most outcomes, in all, of the draws of one outcome that come with a law of their own. */
const KEPT_OUTCOMES = 2 ** 16;

/**
 * Lists the outcomes of a body by running it again and again. A tape holds the choice made at each
 * draw and advances like an odometer.
 */
export class ListedDraws implements DrawSource {
  private readonly choices: Int32Array;
  private readonly counts: Int32Array;
  private readonly depth: number;
  private readonly length: number;
  private readonly weight: number;
  /** Pairs of a value and its probability, and the address of the number that the draws so far use. */
  private laws?: Float64Array;
  private readonly lawsUsed: number;
  private readonly branch: (args: { count: I32 | number }) => I32;

  /** Two tapes in one kernel need different names. */
  constructor(
    private readonly machine: Machine,
    name = 'branch',
  ) {
    [this.choices, this.counts] = [machine.integers(TAPE_LENGTH), machine.integers(TAPE_LENGTH)];
    this.depth = machine.integers(3).byteOffset;
    [this.length, this.lawsUsed] = [this.depth + 4, this.depth + 8];
    this.weight = machine.doubles(1).byteOffset;
    this.branch = machine.builder.define(name, { count: I32 }, I32, (f, { count }) => {
      const depth = f.let(I32.load(this.depth));
      f.if(depth.eq(I32.load(this.length)), () => {
        f.if(depth.eq(TAPE_LENGTH), () => machine.charge(f, Infinity));
        f.store(element(this.choices, depth), I32.of(0));
        f.store(element(this.counts, depth), count);
        f.store(this.length, depth.add(1));
      });
      f.store(this.depth, depth.add(1));
      f.return(I32.load(element(this.choices, depth)));
    });
  }

  in(f: Body): Draws {
    const scale = (factor: F64): void => f.store(this.weight, F64.load(this.weight).mul(factor));
    return {
      chance: ({ probability, complement }) => {
        const rest = f.let(complement());
        const outcome = f.let(rest.le(0));
        f.if(probability.gt(0).and(rest.gt(0)), () => {
          f.set(outcome, this.branch({ count: 2 }));
          scale(select(outcome, probability, rest));
        });
        return outcome;
      },
      pick: (count) => {
        f.if(count.ge(2 ** 31), () => this.machine.charge(f, Infinity));
        scale(F64.of(1).div(count));
        return f.let(this.branch({ count: count.toI32() }).toF64());
      },
      choose: (weights, total) => {
        const possible = weights.reduce((count: I32, weight) => count.add(weight.gt(0)), I32.of(0));
        const skipped = f.let(this.branch({ count: possible }));
        const chosen = f.declare(I32);
        f.block((found) => {
          for (const [position, weight] of weights.entries()) {
            f.set(skipped, skipped.sub(weight.gt(0)));
            f.if(skipped.lt(0), () => {
              f.set(chosen, position);
              scale(weight.div(total));
              f.branch(found);
            });
          }
        });
        return chosen;
      },
    };
  }

  /** Emits a draw from the law that `list` emits, which is worked out once and kept for its other outcomes. */
  fromLaw(f: Body, list: (outcome: (value: F64, probability: F64) => void) => void): F64 {
    const laws = (this.laws ??= this.machine.doubles(2 * KEPT_OUTCOMES));
    const [depth, first] = [f.let(I32.load(this.depth)), f.let(I32.load(this.lawsUsed))];
    const pair = (index: I32): I32 => element(laws, first.add(index).shl(1));
    const count = f.let(I32.of(0));
    const keep = (value: F64, probability: F64): void =>
      f.if(probability.gt(0), () => {
        f.if(first.add(count).eq(KEPT_OUTCOMES), () => this.machine.charge(f, Infinity));
        f.store(pair(count), value);
        f.store(pair(count), probability, 8);
        f.set(count, count.add(1));
      });
    f.if(
      depth.eq(I32.load(this.length)),
      () => list(keep),
      () => f.set(count, I32.load(element(this.counts, depth))),
    );
    f.store(this.lawsUsed, first.add(count));
    const chosen = f.let(pair(this.branch({ count })));
    f.store(this.weight, F64.load(this.weight).mul(F64.load(chosen, 8)));
    return f.let(F64.load(chosen));
  }

  /** Emits `run` and then `use`, once for each outcome of the draws that `run` makes. */
  forEach(f: Body, run: () => void, use: (probability: F64) => void): void {
    f.store(this.length, I32.of(0));
    f.loop(({ exit }) => {
      f.store(this.depth, I32.of(0));
      f.store(this.lawsUsed, I32.of(0));
      f.store(this.weight, F64.of(1));
      run();
      use(f.let(F64.load(this.weight)));
      const last = f.let(I32.load(this.length));
      f.loop(({ exit: advanced }) => {
        f.branchIf(last.isZero(), exit);
        f.set(last, last.sub(1));
        const choice = f.let(I32.load(element(this.choices, last)).add(1));
        f.store(element(this.choices, last), choice);
        f.branchIf(choice.lt(I32.load(element(this.counts, last))), advanced);
      });
      f.store(this.length, last.add(1));
    });
  }
}
