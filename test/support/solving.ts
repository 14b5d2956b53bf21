import assert from 'node:assert/strict';
import { solve } from '../../core/methods/solve';
import { Effort } from '../../core/methods/solve/linear/effort';
import { Solver } from '../../core/methods/solve/linear/solver';
import { DEFAULT_LIMITS } from '../../core/limits';
import { unattended } from '../../core/work';

/** A chain that starts in state 0. `moves(state, add)` calls `add(target, value)`; repeats add up. */
export function chainOf(kind, size, moves, rewards = {}) {
  const [rowStart, target, value] = [new Uint32Array(size + 1), [], []];
  for (let from = 0; from < size; from++) {
    const row = [];
    moves(from, (to, amount) => amount > 0 && (kind === 'dtmc' || to !== from) && row.push([to, amount]));
    for (const [to, amount] of row.sort((a, b) => a[0] - b[0])) {
      if (target.length > rowStart[from] && target.at(-1) === to) value[value.length - 1] += amount;
      else value[target.push(to) - 1] = amount;
    }
    rowStart[from + 1] = target.length;
  }
  return {
    type: 'chain',
    kind,
    size,
    rowStart,
    target: Uint32Array.from(target),
    value: Float64Array.from(value),
    names: { scheme: 'index', first: 0 },
    initial: { states: Uint32Array.of(0), probabilities: Float64Array.of(1) },
    rewards: Object.entries(rewards).map(([name, of]) => ({
      name,
      isSet: typeof of(0) === 'boolean',
      values: Float64Array.from({ length: size }, (_, state) => Number(of(state))),
    })),
  };
}

export function matrixChain(kind, matrix, rewards) {
  return chainOf(
    kind,
    matrix.length,
    (from, add) => matrix[from].forEach((entry, to) => add(to, entry)),
    rewards,
  );
}

export function startingAt(chain, state) {
  return { ...chain, initial: { states: Uint32Array.of(state), probabilities: Float64Array.of(1) } };
}

/** `up` and `down` give the rates from a state. */
export function birthDeath(size, up, down, rewards) {
  const moves = (state, add) => {
    if (state < size - 1) add(state + 1, up(state));
    if (state > 0) add(state - 1, down(state));
  };
  return chainOf('ctmc', size, moves, rewards);
}

/** Calls `visit(neighbour, axis, step)` for each neighbour of a cell in a box with these sides. */
export function eachNeighbour(sides, cell, visit) {
  sides.reduce((stride, side, axis) => {
    const position = Math.floor(cell / stride) % side;
    if (position < side - 1) visit(cell + stride, axis, 1);
    if (position > 0) visit(cell - stride, axis, -1);
    return stride * side;
  }, 1);
}

export function solveChain(chain, options = {}, limits = {}) {
  return solve.answer(chain, options, unattended({ ...DEFAULT_LIMITS, ...limits }));
}

export function newSolver() {
  return new Solver(new Effort(unattended()));
}

/** Every entry is within a relative error of `expected(index)`, or both are below `negligible`. */
export function assertEntries(actual, expected, relativeError, negligible = 1e-290) {
  for (let index = 0; index < actual.length; index++) {
    const wanted = expected(index);
    if (!(Math.abs(actual[index] - wanted) <= relativeError * wanted + negligible))
      assert.fail(`entry ${index} is ${actual[index]}, not ${wanted}`);
  }
}

/** The law in proportion to exp(logWeight(state)), as a function. */
export function gibbsLaw(size, logWeight) {
  const logs = Float64Array.from({ length: size }, (_, state) => logWeight(state));
  const top = logs.reduce((a, b) => Math.max(a, b));
  const total = logs.reduce((sum, log) => sum + Math.exp(log - top), 0);
  return (state) => Math.exp(logs[state] - top) / total;
}

export function isRefusal(code) {
  return (thrown) => thrown.diagnostic?.code === code;
}
