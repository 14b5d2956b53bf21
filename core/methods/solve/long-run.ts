import { requireNoBarrier } from '../../checks/underflow';
import { classesOf, membersOf, transientStates } from '../../model/classes';
import { type Algebra, gather, tabulate } from './algebra';
import { total, type Vector } from './linear/arithmetic';
import type { Solves } from './linear/plain-gth';

export interface LongRun<T> {
  /** The limit, or the average over time, from the initial law. */
  limit: Vector<T>;
  /** For each recurrent state, its probability under its own class's stationary law. */
  withinClass: Vector<T>;
  /** By class: the probability of ending there. */
  classWeight: Vector<T>;
  /** Solved when first asked for: with one closed class the limit does not need it. */
  transient(): Transient<T>;
}

export interface Transient<T> {
  states: Uint32Array;
  system: Solves<Vector<T>>;
  /** The mean time spent in each of `states`, from the initial law. */
  stay: Vector<T>;
}

export function longRun<T>(algebra: Algebra<T>): LongRun<T> {
  const { chain, zero, one, multiply } = algebra;
  if (!chain.energies) requireNoBarrier(chain, 'The long-run law');
  const classes = classesOf(chain);
  const withinClass = algebra.zeros(chain.size);
  for (const index of classes.closed) {
    const members = membersOf(classes, index);
    const law = members.length === 1 ? [one] : algebra.stationary(members);
    for (let i = 0; i < members.length; i++) withinClass[members[i]] = law[i];
  }

  let solved: Transient<T> | undefined;
  const transient = () => (solved ??= solveTransient(algebra));
  if (classes.closed.length === 1) {
    const classWeight = tabulate(algebra, classes.count, (index) =>
      index === classes.closed[0] ? one : zero,
    );
    return { limit: withinClass, withinClass, classWeight, transient };
  }
  const classWeight = classWeights(algebra, classes.closed.length < classes.count ? transient() : undefined);
  const limit = tabulate(algebra, chain.size, (state) =>
    multiply(classWeight[classes.classOf[state]], withinClass[state]),
  );
  return { limit, withinClass, classWeight, transient };
}

function solveTransient<T>(algebra: Algebra<T>): Transient<T> {
  const states = transientStates(classesOf(algebra.chain));
  const system = algebra.system(states);
  return { states, system, stay: system.left(gather(algebra, algebra.initial, states)) };
}

/** What starts in each closed class, and what flows into it from the transient states. */
function classWeights<T>(algebra: Algebra<T>, transient: Transient<T> | undefined): Vector<T> {
  const { chain, add, multiply, divide } = algebra;
  const { count, classOf, period } = classesOf(chain);
  const weight = algebra.zeros(count);
  const receive = (state: number, mass: T) => {
    if (period[classOf[state]] > 0) weight[classOf[state]] = add(weight[classOf[state]], mass);
  };
  for (let state = 0; state < chain.size; state++) receive(state, algebra.initial[state]);
  transient?.states.forEach((from, index) => {
    for (let entry = chain.rowStart[from]; entry < chain.rowStart[from + 1]; entry++)
      receive(chain.target[entry], multiply(transient.stay[index], algebra.value[entry]));
  });
  const sum = total(algebra, weight);
  return tabulate(algebra, count, (index) => divide(weight[index], sum));
}
