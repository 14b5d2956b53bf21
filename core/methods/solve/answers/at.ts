import { stateName } from '../../../model/state-names';
import { type Algebra, tabulate } from '../algebra';
import { dot, type Vector } from '../linear/arithmetic';
import type { Solver } from '../linear/solver';
import { normalize } from '../linear/system';
import { longRun } from '../long-run';
import { firstPassage } from '../passage';
import { evolve } from '../time/evolve';
import { stepOf } from '../time/step';
import { lawPart, type Part, weighRewards } from './part';

/** The chain over one stretch of time. */
export interface Horizon<T> {
  /** From the initial law: the law at its end, and the mean time spent in each state. */
  forward(): { final: Vector<T>; integral: Vector<T> };
  /** From each state: the probability of arriving in the set within it. */
  arrival(target: Uint8Array): Vector<T>;
}

export function atPart<T>(
  algebra: Algebra<T>,
  horizon: Horizon<T>,
  target: Uint8Array | undefined,
  listed: number,
): Part {
  const { chain, estimate } = algebra;
  const { final, integral } = horizon.forward();
  const solution: Part['solution'] =
    chain.rewards.length > 0 ? { accumulated: weighRewards(algebra, integral) } : {};
  if (!target) return { ...lawPart(algebra, final), solution };

  const arrival = horizon.arrival(target);
  solution.passage = Array.from({ length: Math.min(chain.size, listed) }, (_, state) => ({
    state: stateName(chain.names, state),
    probability: estimate(arrival[state]),
  }));
  if (chain.size > listed) solution.truncated = true;
  const hitting = { probability: estimate(dot(algebra, algebra.initial, arrival)) };
  return { ...lawPart(algebra, final), hitting, solution };
}

export function doubleHorizon(algebra: Algebra<number>, time: number, solver: Solver): Horizon<number> {
  const { chain } = algebra;
  const limitOf = (compute: () => Vector<number>) => () => Float64Array.from(compute());
  return {
    forward() {
      const limit = limitOf(() => longRun(algebra).limit);
      const { final, integral } = evolve(
        stepOf(chain),
        'forward',
        Float64Array.from(algebra.initial),
        time,
        limit,
        solver,
      );
      return { final: normalize(final), integral };
    },
    arrival(target) {
      const limit = limitOf(() => firstPassage(algebra, target).fromEachState().probability);
      const { final } = evolve(
        stepOf(chain, target),
        'backward',
        Float64Array.from(target),
        time,
        limit,
        solver,
      );
      return final.map((chance, state) => (target[state] ? 1 : Math.min(1, chance)));
    },
  };
}

/** A DTMC stepped by the definition, for fractions. */
export function exactHorizon<T>(algebra: Algebra<T>, steps: number): Horizon<T> {
  const { chain, value, add, multiply, zero, one } = algebra;
  const eachEntry = (visit: (from: number, to: number, probability: T) => void) => {
    for (let from = 0; from < chain.size; from++)
      for (let entry = chain.rowStart[from]; entry < chain.rowStart[from + 1]; entry++)
        visit(from, chain.target[entry], value[entry]);
  };
  return {
    forward() {
      let [final, integral] = [algebra.initial, algebra.zeros(chain.size)];
      for (let step = 0; step < steps; step++) {
        const next = algebra.zeros(chain.size);
        eachEntry((from, to, probability) => (next[to] = add(next[to], multiply(final[from], probability))));
        integral = tabulate(algebra, chain.size, (state) => add(integral[state], final[state]));
        final = next;
      }
      return { final, integral };
    },
    arrival(target) {
      const arrived = () => tabulate(algebra, chain.size, (state) => (target[state] ? one : zero));
      let chance = arrived();
      for (let step = 0; step < steps; step++) {
        const next = arrived();
        eachEntry((from, to, probability) => {
          if (!target[from]) next[from] = add(next[from], multiply(probability, chance[to]));
        });
        chance = next;
      }
      return chance;
    },
  };
}
