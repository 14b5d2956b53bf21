/** An energy as a sum of small pieces, so that the few which one cell changes can be found beforehand. */
import { evaluate } from '../../model/evaluate';
import type { Expression } from '../../model/program';
import { readsState } from '../../model/walk';

type Sum = Expression & { op: 'aggregate' };

/** `factor` times `body`, summed over the loops, whose ranges and filters do not read the state. */
export interface Piece {
  factor: number;
  loops: Sum[];
  body: Expression;
}

const MOST_PRODUCTS = 64;

export function piecesOf(node: Expression): Piece[] {
  const whole = [{ factor: 1, loops: [], body: node }];
  const scaled = (part: Expression, by: number): Piece[] =>
    piecesOf(part).map((piece) => ({ ...piece, factor: piece.factor * by }));
  const haveLoops = (pieces: Piece[]): boolean => pieces.some(({ loops }) => loops.length > 0);

  if (node.op === 'unary' && node.fn === 'neg') return scaled(node.operand, -1);
  if (node.op === 'aggregate' && node.fn === 'sum') {
    const { loop, filter } = node;
    if ([loop.from, loop.to, ...(filter ? [filter] : [])].some(readsState)) return whole;
    return piecesOf(node.body).map((piece) => ({ ...piece, loops: [node, ...piece.loops] }));
  }
  if (node.op === 'bind') {
    const pieces = piecesOf(node.body);
    return haveLoops(pieces)
      ? whole
      : pieces.map((piece) => ({ ...piece, body: { ...node, body: piece.body } }));
  }
  if (node.op !== 'binary') return whole;
  const { fn, left, right } = node;
  if (fn === '+' || fn === '-') return [...piecesOf(left), ...scaled(right, fn === '+' ? 1 : -1)];
  if (fn === '/' && right.op === 'constant') return scaled(left, 1 / right.value);
  if (fn !== '*') return whole;
  if (left.op === 'constant') return scaled(right, left.value);
  if (right.op === 'constant') return scaled(left, right.value);
  const [first, second] = [piecesOf(left), piecesOf(right)];
  if (haveLoops(first) || haveLoops(second) || first.length * second.length > MOST_PRODUCTS) return whole;
  return first.flatMap((a) =>
    second.map((b) => ({
      factor: a.factor * b.factor,
      loops: [],
      body: { ...node, left: a.body, right: b.body },
    })),
  );
}

/** For each loop of a piece, its index in each of the piece's terms. `tick` is called for each turn. */
export function indicesOf({ loops }: Piece, tick: () => void): { count: number; indices: number[][] } {
  const indices = loops.map((): number[] => []);
  const environment = { locals: [] as number[], tick };
  let count = 0;
  const visit = (depth: number): void => {
    if (depth === loops.length) {
      count++;
      return loops.forEach(({ loop }, i) => indices[i].push(environment.locals[loop.slot]));
    }
    const { loop, filter } = loops[depth];
    const last = evaluate(loop.to, environment);
    for (let index = evaluate(loop.from, environment); index <= last; index++) {
      tick();
      environment.locals[loop.slot] = index;
      if (!filter || evaluate(filter, environment)) visit(depth + 1);
    }
  };
  visit(0);
  return { count, indices };
}
