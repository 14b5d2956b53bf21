import type { Chain } from '../../model/chain';
import { gibbsLaw } from '../../model/metropolis';
import { denseLaw } from '../../model/rows';
import { type Estimate, quantity } from '../../report/report';
import type { Arithmetic, Vector } from './linear/arithmetic';
import type { Solves } from './linear/plain-gth';
import type { Solver } from './linear/solver';
import { Restrictor } from './linear/system';

/** A chain's numbers and linear systems, so that each question is written once for doubles and fractions. */
export interface Algebra<T> extends Arithmetic<T> {
  chain: Chain;
  /** The chain's entries. */
  value: Vector<T>;
  initial: Vector<T>;
  zeros(length: number): Vector<T>;
  toNumber(value: T): number;
  /** An answer as the report gives it. */
  estimate(value: T): Estimate;
  /** The mean of a reward under a law, or its total over times spent; undefined if it is not known. */
  weigh(reward: Float64Array, weights: Vector<T>): Estimate | undefined;
  /** Of a closed class. Here and below, states ascend and vectors are indexed by position among them. */
  stationary(states: Uint32Array): Vector<T>;
  /** Of states that can all be left. */
  system(states: Uint32Array): Solves<Vector<T>>;
}

export function doubleAlgebra(chain: Chain, solver: Solver): Algebra<number> {
  const restrictor = new Restrictor(chain);
  return {
    chain,
    value: chain.value,
    initial: denseLaw(chain.initial, chain.size),
    zero: 0,
    one: 1,
    add: (a, b) => a + b,
    multiply: (a, b) => a * b,
    divide: (a, b) => a / b,
    zeros: (length) => new Float64Array(length),
    toNumber: (value) => value,
    estimate: (value) => ({ value: quantity(value) }),
    weigh(reward, weights) {
      let sum = 0;
      for (let state = 0; state < reward.length; state++)
        if (weights[state] > 0 && reward[state] !== 0) sum += weights[state] * reward[state];
      return Number.isNaN(sum) ? undefined : { value: quantity(sum) };
    },
    stationary(states) {
      if (!chain.energies) return solver.stationary(restrictor.restrict(states));
      solver.evidence.methods.add('target');
      return gibbsLaw(chain.energies, states);
    },
    system: (states) => solver.solves(restrictor.restrict(states)),
  };
}

export function tabulate<T>(algebra: Algebra<T>, length: number, entry: (index: number) => T): Vector<T> {
  const vector = algebra.zeros(length);
  for (let index = 0; index < length; index++) vector[index] = entry(index);
  return vector;
}

/** The entries of a vector over the whole chain that belong to `states`. */
export function gather<T>(algebra: Algebra<T>, vector: Vector<T>, states: Uint32Array): Vector<T> {
  return tabulate(algebra, states.length, (index) => vector[states[index]]);
}

/** For each of `states`, its rate of moving to another state that passes the test. */
export function ratesInto<T>(
  algebra: Algebra<T>,
  states: Uint32Array,
  isWanted: (state: number) => boolean,
): Vector<T> {
  const { rowStart, target } = algebra.chain;
  return tabulate(algebra, states.length, (index) => {
    const from = states[index];
    let sum = algebra.zero;
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      if (target[entry] !== from && isWanted(target[entry])) sum = algebra.add(sum, algebra.value[entry]);
    return sum;
  });
}
