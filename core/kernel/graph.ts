import type { Body } from './wasm/body';
import type { ModuleBuilder } from './wasm/module';
import { element, I32 } from './wasm/values';

interface Graph {
  size: number;
  /** The address of the adjacency matrix, row by row. */
  edges: number;
  scratch(length: number): Int32Array;
  charge(f: Body, operations: number): void;
}

/**
 * Defines a test of a graph, and returns a call of it. Both tests queue each vertex once, and hold
 * if all were queued: `acyclic` when no edge is left that enters it (Kahn, 1962), and `connected` on
 * first reaching it.
 */
export function defineGraphTest(
  builder: ModuleBuilder,
  name: string,
  property: 'acyclic' | 'connected',
  { size, edges, scratch, charge }: Graph,
): I32 {
  const [queue, waiting] = [scratch(size), scratch(size)];
  const edge = (from: I32, to: I32): I32 => I32.load(from.mul(size).add(to).shl(2), edges);
  const test = builder.define(name, {}, I32, (f) => {
    charge(f, 8 * size * size);
    const queued = f.declare(I32);
    const setWaiting = (vertex: I32, value: I32): void => {
      const count = f.let(value);
      f.store(element(waiting, vertex), count);
      f.if(count.isZero(), () => {
        f.store(element(queue, queued), vertex);
        f.set(queued, queued.add(1));
      });
    };
    f.for(0, size, (to) => {
      const count = f.let(property === 'acyclic' ? I32.of(0) : to.ne(0));
      if (property === 'acyclic') f.for(0, size, (from) => f.set(count, count.add(edge(from, to))));
      setWaiting(to, count);
    });
    const done = f.declare(I32);
    f.while(done.lt(queued), () => {
      const from = f.let(I32.load(element(queue, done)));
      f.set(done, done.add(1));
      f.for(0, size, (to) => {
        const linked = property === 'acyclic' ? edge(from, to) : edge(from, to).or(edge(to, from));
        f.if(linked, () => setWaiting(to, I32.load(element(waiting, to)).sub(1)));
      });
    });
    f.return(queued.eq(size));
  });
  return test({});
}
