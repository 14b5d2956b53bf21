import assert from 'node:assert/strict';
import fc from 'fast-check';
import { iterateSolves } from '../../core/methods/solve/iteration/iterate';
import { iterateStationary } from '../../core/methods/solve/iteration/stationary';
import { Restrictor, systemOf } from '../../core/methods/solve/linear/system';
import { wideGth } from '../../core/methods/solve/linear/wide-gth';
import { classesOf } from '../../core/model/classes';
import { toNumber } from '../../core/model/rational';
import { assertEntries, chainOf, newSolver, solveChain } from '../support/solving';

const SEED = 20;

/** Edges with whole rates from 1 to 1e30, around a cycle that makes the chain irreducible. */
function stiffChains(minLength, maxLength, mostEdges) {
  const rate = fc
    .tuple(fc.integer({ min: 1, max: 9 }), fc.nat(29))
    .map(([digit, power]) => BigInt(digit * 10 ** power));
  const row = fc.tuple(rate, fc.array(fc.tuple(fc.nat(), rate), { maxLength: mostEdges }));
  return fc
    .array(row, { minLength, maxLength, size: 'max' })
    .map((rows) =>
      rows.map(([next, others], from) => [
        [(from + 1) % rows.length, next],
        ...others.map(([to, value]) => [to % rows.length, value]),
      ]),
    );
}

const asChain = (edges) =>
  chainOf('ctmc', edges.length, (from, add) => edges[from].forEach(([to, rate]) => add(to, Number(rate))));

/** Minus the generator, without its last state, in whole numbers. */
function exactMatrix(edges) {
  const matrix = edges.map(() => edges.map(() => 0n));
  edges.forEach((row, from) =>
    row.forEach(([to, rate]) => [(matrix[from][to] -= rate), (matrix[from][from] += rate)]),
  );
  return matrix;
}

/** Gauss-Jordan elimination without fractions (Bareiss): the solution is `numerators / determinant`. */
function solveExactly(matrix, right) {
  let rows = matrix.map((row, i) => [...row, right[i]]);
  let determinant = 1n;
  for (let k = 0; k < rows.length; k++) {
    const pivotRow = rows[k];
    rows = rows.map((row, i) =>
      i === k ? row : row.map((entry, j) => (entry * pivotRow[k] - row[k] * pivotRow[j]) / determinant),
    );
    determinant = pivotRow[k];
  }
  return { numerators: rows.map((row) => row.at(-1)), determinant };
}

describe('solve against exact rational arithmetic, with rates across 30 orders of magnitude', () => {
  for (const [least, most, numRuns] of [
    [2, 12, 150],
    [18, 36, 12],
  ]) {
    it(`gives every long-run probability and passage time of ${least} to ${most} states to 1e-10`, () => {
      const property = fc.property(stiffChains(least, most, 4), (edges) => {
        const last = edges.length - 1;
        const whole = exactMatrix(edges);
        const matrix = whole.slice(0, last).map((row) => row.slice(0, last));
        const transposed = matrix.map((row, i) => row.map((_, j) => matrix[j][i]));

        const law = solveExactly(
          transposed,
          whole[last].map((entry) => -entry),
        );
        const weights = [...law.numerators, law.determinant];
        const denominator = weights.reduce((a, b) => a + b);
        assertEntries(
          solveChain(asChain(edges)).distribution.values,
          (state) => toNumber({ numerator: weights[state], denominator }),
          1e-10,
        );

        const times = solveExactly(
          matrix,
          matrix.map(() => 1n),
        );
        const { passage } = solveChain(asChain(edges), { until: `${last}` }).solution;
        const expected = (state) =>
          toNumber({ numerator: times.numerators[state], denominator: times.determinant });
        const finite = passage
          .slice(0, last)
          .map(({ time }, state) =>
            time.value === 'inf' && expected(state) === Infinity ? 0 : time.value / expected(state) - 1,
          );
        assert.ok(
          finite.every((error) => Math.abs(error) < 1e-10),
          `${finite}`,
        );
      });
      fc.assert(property, { seed: SEED, numRuns });
    });
  }

  it('agrees on sparse chains with the elimination in wide arithmetic that those tests vouch for', () => {
    const property = fc.property(stiffChains(105, 160, 2), (edges) => {
      const chain = asChain(edges);
      const inOrder = (size) => new Uint32Array(size).map((_, state) => state);
      const solver = newSolver();
      const reference = (system) => wideGth(system, inOrder(system.size), solver.effort);
      const law = reference(systemOf(chain)).stationary();
      assertEntries(solver.stationary(systemOf(chain)), (state) => law[state], 1e-10);

      const open = new Restrictor(chain).restrict(inOrder(chain.size - 3));
      const b = new Float64Array(open.size).map((_, state) => state % 3);
      const [solves, wide] = [solver.solves(open), reference(open)];
      for (const side of ['left', 'right']) {
        const expected = wide[side](b);
        assertEntries(solves[side](b), (state) => expected[state], 1e-10);
      }
      assert.deepEqual([...solver.evidence.methods], ['sparse']);
    });
    fc.assert(property, { seed: SEED, numRuns: 25 });
  });
});

/** exp(Q time) in binary fixed point, by a series at a 2^130th of the time and as many squarings. */
function exactExponential(edges, time) {
  const [bits, halvings] = [1300n, 130];
  const one = 1n << bits;
  const times = (a, b) =>
    a.map((row) => row.map((_, j) => row.reduce((sum, entry, k) => sum + entry * b[k][j], 0n) >> bits));
  const small = exactMatrix(edges).map((row) =>
    row.map((entry) => ((-entry * one * time.numerator) / time.denominator) >> BigInt(halvings)),
  );
  let power = small.map((row, i) => row.map((_, j) => (i === j ? one : 0n)));
  for (let term = 12n; term > 0n; term--)
    power = times(small, power).map((row, i) => row.map((entry, j) => entry / term + (i === j ? one : 0n)));
  for (let done = 0; done < halvings; done++) power = times(power, power);
  return (from, to) => toNumber({ numerator: power[from][to], denominator: one });
}

describe('solve --at against 1,300-bit arithmetic, with rates across 30 orders of magnitude', () => {
  it('gives every probability, and every chance of arrival, to 1e-10', () => {
    const property = fc.property(stiffChains(2, 6, 2), fc.nat(32), (edges, digits) => {
      const time = { numerator: 3n, denominator: 10n ** BigInt(digits) };
      const last = edges.length - 1;
      const { distribution, solution } = solveChain(asChain(edges), { at: toNumber(time), until: `${last}` });
      const [free, stopped] = [edges, edges.with(last, [])].map((rows) => exactExponential(rows, time));
      assertEntries(distribution.values, (state) => free(0, state), 1e-10);
      assertEntries(
        solution.passage.map(({ probability }) => probability.value),
        (state) => stopped(state, last),
        1e-10,
      );
    });
    fc.assert(property, { seed: SEED, numRuns: 30 });
  });
});

describe('iteration', () => {
  it('is within its proved bound of elimination on stiff chains, or refuses', () => {
    let answered = 0;
    const property = fc.property(stiffChains(30, 120, 3), (edges) => {
      const solver = newSolver();
      const system = systemOf(asChain(edges));
      const proved = iterateStationary(system, solver.effort);
      if (!proved) return;
      answered++;
      const law = solver.stationary(system);
      assertEntries(proved.law, (state) => law[state], proved.relativeError, proved.absoluteError);
    });
    fc.assert(property, { seed: SEED, numRuns: 30 });
    assert.ok(answered >= 20, `only ${answered} chains were answered`);
  });

  it('does the same for passage, even with rates across 400 orders of magnitude', () => {
    let answered = 0;
    const property = fc.property(stiffChains(20, 50, 2), fc.constantFrom(1, 4, 13), (edges, power) => {
      const chain = asChain(edges);
      chain.value = chain.value.map((rate) => (rate / 1e15) ** power);
      const states = new Uint32Array(chain.size - 2).map((_, state) => state);
      const open = new Restrictor(chain).restrict(states);
      const start = new Float64Array(open.size).fill(1, 0, 1);
      const reference = wideGth(open, states, newSolver().effort);
      for (const [side, b] of [
        ['left', start],
        ['right', open.exit],
      ]) {
        const { effort, evidence } = newSolver();
        const result = iterateSolves(open, effort, evidence)[side](b);
        if (!result) continue;
        answered++;
        const expected = reference[side](b);
        assertEntries(
          result,
          (state) => expected[state],
          evidence.relativeError,
          evidence.absoluteError + 1e-300,
        );
      }
    });
    fc.assert(property, { seed: SEED, numRuns: 45 });
    assert.ok(answered >= 30, `only ${answered} systems were answered`);
  });
});

describe('classes and periods', () => {
  it('are what their definitions say, on random graphs', () => {
    const graphs = fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 2 }), {
      minLength: 1,
      maxLength: 9,
    });
    const property = fc.property(graphs, (rows) => {
      const size = rows.length;
      const chain = chainOf('dtmc', size, (from, add) =>
        rows[from].forEach((to) => add(to % size, 1 / rows[from].length)),
      );
      // For each state, the sets that it reaches in exactly 0, 1, 2, ... steps.
      const walks = rows.map((_, start) => {
        const sets = [new Set([start])];
        while (sets.length <= 3 * size)
          sets.push(new Set([...sets.at(-1)].flatMap((from) => rows[from].map((to) => to % size))));
        return sets;
      });
      const reaches = (from, to) => walks[from].some((set) => set.has(to));
      const { classOf, period } = classesOf(chain);
      rows.forEach((_, a) => {
        rows.forEach((__, b) => {
          assert.equal(classOf[a] === classOf[b], reaches(a, b) && reaches(b, a));
          assert.ok(!reaches(a, b) || classOf[b] <= classOf[a]);
        });
        const isClosed = rows.every((__, b) => !reaches(a, b) || reaches(b, a));
        const dividesReturns = (divisor) =>
          walks[a].every((set, steps) => !set.has(a) || steps % divisor === 0);
        const divisors = rows.map((__, i) => i + 1).filter(dividesReturns);
        assert.equal(period[classOf[a]], isClosed ? divisors.at(-1) : 0);
      });
    });
    fc.assert(property, { seed: SEED, numRuns: 500 });
  });
});
