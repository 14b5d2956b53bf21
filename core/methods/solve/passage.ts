import { statesWhere } from '../../model/classes';
import { reachable, transpose } from '../../model/rows';
import { type Algebra, gather, ratesInto, tabulate } from './algebra';
import { dot, total, type Vector } from './linear/arithmetic';

/** `weightedTime` is the mean of the time to arrive, counted as 0 on paths that never do. */
interface Arrival<V> {
  probability: V;
  weightedTime: V;
}

interface FirstPassage<T> {
  /** Marks the states from which some path arrives. */
  canArrive: Uint8Array;
  fromInitial(): Arrival<T>;
  fromEachState(): Arrival<Vector<T>>;
}

/** Where arrival is certain or impossible, the graph says so, and the probability is exactly 1 or 0. */
export function firstPassage<T>(algebra: Algebra<T>, target: Uint8Array): FirstPassage<T> {
  const { chain, zero, one, add, initial } = algebra;
  const { size } = chain;
  const incoming = transpose(chain);
  const canArrive = reachable(
    incoming,
    statesWhere(size, (state) => target[state] === 1),
  );
  const canMiss = reachable(
    incoming,
    statesWhere(size, (state) => !canArrive[state]),
    target,
  );
  const isCertain = (state: number) => target[state] === 1 || !canMiss[state];

  const open = statesWhere(size, (state) => canArrive[state] === 1 && !target[state]);
  const same = (b: Vector<T>) => b;
  const system = open.length > 0 ? algebra.system(open) : { left: same, right: same };
  const arriving = ratesInto(algebra, open, (state) => target[state] === 1);
  const spread = (values: Vector<T>, over: Vector<T>) => {
    open.forEach((state, index) => (over[state] = values[index]));
    return over;
  };

  return {
    canArrive,
    fromInitial() {
      const stay = system.left(gather(algebra, initial, open));
      if (chain.initial.states.every(isCertain))
        return { probability: one, weightedTime: total(algebra, stay) };
      const atOnce = dot(
        algebra,
        initial,
        tabulate(algebra, size, (state) => (target[state] ? one : zero)),
      );
      return {
        probability: add(atOnce, dot(algebra, stay, arriving)),
        weightedTime: dot(algebra, system.left(stay), arriving),
      };
    },
    fromEachState() {
      const probability = algebra.zeros(size);
      if (!open.every(isCertain)) spread(system.right(arriving), probability);
      for (let state = 0; state < size; state++) if (isCertain(state)) probability[state] = one;
      const weightedTime = spread(system.right(gather(algebra, probability, open)), algebra.zeros(size));
      return { probability, weightedTime };
    },
  };
}
