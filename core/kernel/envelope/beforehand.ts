/** Works out, for each instance of an event, the terms that no state and no draw can change. */
import { applyBinary, applyUnary } from '../../model/evaluate';
import { EMPTY_FOLD, memoised, type Node, type Term } from './term';

export type Operation = Node & { op: 'unary' | 'binary' | 'if' | 'lookup' };

export function applyOperation(node: Operation, a: number, b: number, c: number): number {
  switch (node.op) {
    case 'unary':
      return applyUnary(node.fn, a) || 0;
    case 'binary':
      return applyBinary(node.fn, a, b) || 0;
    case 'if':
      return a ? b : c;
    case 'lookup':
      return node.values[a];
  }
}

/** The length of the columns that a term reads, or 1. */
export function instancesIn(root: Term): number {
  const parts = new Set([root]);
  for (const part of parts) {
    if (part.op === 'column') return part.values.length;
    for (const arg of part.args) parts.add(arg);
  }
  return 1;
}

/** For a term with no free counter and a finite `effort`. `tick` is called for each instance. */
export function valuesOf(root: Term, tick: () => void): Float64Array {
  let instance = 0;
  const turnOf = memoised(() => ({ index: 0 }));
  const readerOf: (term: Term) => () => number = memoised((term) => {
    if (term.op === 'constant') return () => term.value;
    if (term.op === 'column') return () => term.values[instance];
    const turn = turnOf(term.op === 'fold' ? term.counter : term);
    if (term.op === 'counter') return () => turn.index;
    const [a, b = () => 0, c = () => 0] = term.args.map(readerOf);
    if (term.op !== 'fold') return () => applyOperation(term as Operation, a(), b(), c());
    return () => {
      // A fold may lie within another over the same counter.
      const [outer, first, last] = [turn.index, a(), b()];
      let total = EMPTY_FOLD[term.fn];
      for (turn.index = first; turn.index <= last; turn.index++)
        total = applyBinary(term.fn, total, c()) || 0;
      turn.index = outer;
      return total;
    };
  });
  const read = readerOf(root);
  const values = new Float64Array(instancesIn(root));
  for (; instance < values.length; instance++) {
    tick();
    values[instance] = read();
  }
  return values;
}
