/** Seeded random listed chains with one closed class, and their stationary laws found without the product. */
import { keyFromSeed } from '../../core/random/key';
import { Stream } from '../../core/random/stream';

export const SHAPES = ['dense', 'sparse', 'transient', 'periodic', 'generator', 'stiff', 'line'];

/** `matrix` holds probabilities, or for a ctmc the rates off the diagonal. */
export function randomMatrix(shape, seed) {
  const random = new Stream(keyFromSeed(`${shape} ${seed}`));
  const period = shape === 'periodic' ? 2 + random.below(2) : 1;
  const closed = period * (2 + random.below(period === 1 ? 6 : 2));
  const size = closed + (shape === 'transient' ? 1 + random.below(3) : 0);
  const kind = shape === 'generator' || shape === 'stiff' ? 'ctmc' : 'dtmc';
  const isLinked = (from, to) => {
    if (from === to && kind === 'ctmc') return false;
    if (shape === 'line') return Math.abs(from - to) === 1 || (from === to && random.uniform() < 0.5);
    if (from >= closed) return to === 0 || random.uniform() < 0.5;
    if (to >= closed || (to - from - 1) % period !== 0) return false;
    return shape === 'dense' || to === (from + 1) % closed || random.uniform() < 0.3;
  };
  const rows = Array.from({ length: size }, (_, from) => {
    const scale = shape === 'stiff' && from === 0 ? 300 : 1;
    const row = Array.from({ length: size }, (_, to) =>
      isLinked(from, to) ? scale * (1 + random.below(9)) : 0,
    );
    const total = kind === 'ctmc' ? 1 : row.reduce((a, b) => a + b);
    return row.map((weight) => weight / total);
  });
  const order = rows.map((_, state) => ({ state, rank: random.uniform() })).sort((a, b) => a.rank - b.rank);
  return { kind, matrix: order.map((from) => order.map((to) => rows[from.state][to.state])) };
}

export function chainOf({ kind, matrix }) {
  const entries = matrix.map((row) => row.flatMap((value, to) => (value > 0 ? [{ to, value }] : [])));
  let count = 0;
  return {
    type: 'chain',
    kind,
    size: matrix.length,
    rowStart: Uint32Array.from([0, ...entries.map((row) => (count += row.length))]),
    target: Uint32Array.from(entries.flat(), ({ to }) => to),
    value: Float64Array.from(entries.flat(), ({ value }) => value),
    names: { scheme: 'index', first: 0 },
    initial: { states: Uint32Array.of(0), probabilities: Float64Array.of(1) },
    rewards: [],
  };
}

/** The states are named s0, s1 and so on. */
export function textOf({ kind, matrix }) {
  const lines = matrix.flatMap((row, from) =>
    row.flatMap((value, to) => (value > 0 ? [`s${from} -> s${to} : ${value}`] : [])),
  );
  return [kind, `states ${matrix.map((_, state) => `s${state}`).join(', ')}`, ...lines, ''].join('\n');
}

/** A row of a high power of a lazy, uniformised matrix, by repeated squaring. */
export function stationaryOf({ matrix }) {
  const exits = matrix.map((row) => row.reduce((a, b) => a + b));
  const rate = 2 * Math.max(...exits);
  let power = matrix.map((row, i) =>
    row.map((value, j) => value / rate + (i === j ? 1 - exits[i] / rate : 0)),
  );
  for (let round = 0; round < 60; round++) {
    power = power.map((row) => {
      const next = row.map((_, j) => row.reduce((sum, value, k) => sum + value * power[k][j], 0));
      const total = next.reduce((a, b) => a + b);
      return next.map((value) => value / total);
    });
  }
  return power[0];
}
