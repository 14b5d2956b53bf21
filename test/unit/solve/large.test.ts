import assert from 'node:assert/strict';
import { keyFromSeed } from '../../../core/random/key';
import { Stream } from '../../../core/random/stream';
import { quickLongRun } from '../../../core/methods/solve/quick';
import { unattended } from '../../../core/work';
import { assertClose } from '../../support/run';
import {
  assertEntries,
  birthDeath,
  chainOf,
  eachNeighbour,
  gibbsLaw,
  isRefusal,
  solveChain,
} from '../../support/solving';

/** Two copies of a region whose own law is uniform, joined at their first states; the law is 3 to 1. */
function twoRegions(size, movesWithin) {
  const chain = chainOf('ctmc', 2 * size, (state, add) => {
    const offset = state < size ? 0 : size;
    movesWithin(state - offset, (to, rate) => add(offset + to, rate));
    if (state === offset) add(size - offset, offset ? 3e-11 : 1e-11);
  });
  return { chain, law: (state) => (state < size ? 0.75 : 0.25) / size };
}

/** A walk in a box that is reversible for exp(logWeight). */
function landscape(sides, logWeight) {
  const size = sides.reduce((a, b) => a * b);
  const chain = chainOf('ctmc', size, (cell, add) =>
    eachNeighbour(sides, cell, (to) => add(to, Math.min(1, Math.exp(logWeight(to) - logWeight(cell))))),
  );
  return { chain, law: gibbsLaw(size, logWeight) };
}

/** Too little memory for elimination. */
const ITERATION_ONLY = { solverEntries: 1000 };

function assertSolves({ chain, law }, method, limits) {
  const findings = solveChain(chain, {}, limits);
  const { relativeError = 1e-10, absoluteError = 1e-290 } = findings.solution.accuracy;
  assert.match(findings.method.name, method);
  assert.ok(relativeError <= 1e-6 && absoluteError <= 1e-30);
  assertEntries(findings.distribution.values, law, relativeError, absoluteError);
}

describe('solve on large chains', () => {
  it('eliminates a birth-death chain of a million states', () => {
    const chain = birthDeath(
      1e6,
      () => 0.2,
      () => 0.3,
    );
    assertSolves({ chain, law: (state) => (2 / 3) ** state / 3 }, /sparse GTH/);
  });

  it('weighs two grids of 100,000 states joined by rates near 1e-11', () => {
    const regions = twoRegions(100_000, (cell, add) => eachNeighbour([1000, 100], cell, (to) => add(to, 1)));
    assertSolves(regions, /sparse GTH/);
  });

  it('weighs two such regions that are too well connected to eliminate', () => {
    const size = 100_000;
    // Each move is a permutation of the region, so its law is uniform.
    const regions = twoRegions(size, (state, add) =>
      [1, 7, 4001].forEach((factor) => add((factor * state + 1) % size, factor ** 0.1)),
    );
    assertSolves(regions, /aggregation/);
  });

  it('weighs many regions that exchange almost nothing', () => {
    const [regions, size] = [30, 200];
    const weight = (state) => 1 + Math.floor(state / size);
    const chain = chainOf('ctmc', regions * size, (state, add) => {
      for (const factor of [1, 7]) add(state - (state % size) + ((factor * state + 1) % size), 1);
      add((state + size) % (regions * size), 1e-13 / weight(state));
    });
    assertSolves(
      { chain, law: gibbsLaw(chain.size, (state) => Math.log(weight(state))) },
      /aggregation/,
      ITERATION_ONLY,
    );
  });

  it('iterates on a rough landscape, whose rates span 12 orders of magnitude', () => {
    const stream = new Stream(keyFromSeed('rough'));
    const heights = Array.from({ length: 16 ** 3 }, () => 28 * stream.uniform());
    assertSolves(
      landscape([16, 16, 16], (cell) => heights[cell]),
      /aggregation/,
      ITERATION_ONLY,
    );
  });

  it('iterates across a barrier of 1e-100', () => {
    const wells = landscape([25, 10, 10], (cell) => 19 * Math.abs((cell % 25) - 12.02));
    assertSolves(wells, /aggregation/, ITERATION_ONLY);
  });

  it('iterates on a law whose tail is below the range of a double', () => {
    assertSolves(
      landscape([200, 8, 8], (cell) => -5 * (cell % 200)),
      /sweeps|aggregation/,
      ITERATION_ONLY,
    );
  });

  it('refuses, rather than miss a well beyond a barrier that iteration cannot see across', () => {
    const { chain } = landscape([41, 6, 6], (cell) => 50 * Math.abs((cell % 41) - 19.99));
    assert.throws(() => solveChain(chain, {}, ITERATION_ONLY), isRefusal('no-convergence'));
  });

  it('eliminates across such a barrier', () => {
    assertSolves(
      landscape([41, 6, 6], (cell) => 50 * Math.abs((cell % 41) - 19.99)),
      /sparse GTH/,
    );
  });

  it('eliminates a grid whose factors underflow harmlessly, and bounds the effect', () => {
    const slope = landscape([120, 120], (cell) => -8 * ((cell % 120) + Math.floor(cell / 120)));
    assertSolves(slope, /sparse GTH/);
    assert.ok(solveChain(slope.chain).solution.accuracy.absoluteError > 0);
  });

  it('weighs two wells in a line, with a barrier of 1e-3000', () => {
    assertSolves(
      landscape([20_000], (cell) => 0.75 * Math.abs(cell - 9999)),
      /sparse GTH/,
    );
  });

  it('eliminates a star without slowing down at its hub', () => {
    const size = 50_000;
    const chain = chainOf('ctmc', size, (state, add) => {
      if (state > 0) add(0, state);
      else for (let leaf = 1; leaf < size; leaf++) add(leaf, 1);
    });
    assertSolves({ chain, law: gibbsLaw(size, (state) => -Math.log(state || 1)) }, /sparse GTH/);
  });

  it('finds first passage by iteration as by elimination, from every state', () => {
    const sides = [14, 14, 14];
    const last = 14 ** 3 - 1;
    const moves = (cell, add) =>
      cell !== 700 && eachNeighbour(sides, cell, (to, axis, step) => add(to, step > 0 ? 1 + axis : 5));
    const chain = chainOf('ctmc', last + 1, moves);
    const [exact, iterated] = [{}, ITERATION_ONLY].map((limits) =>
      solveChain(chain, { until: `${last}` }, limits),
    );
    const { relativeError } = iterated.solution.accuracy;
    assert.ok(relativeError < 1e-6 && exact.solution.accuracy.relativeError === undefined);
    for (const field of ['probability', 'time']) {
      assertClose(iterated.hitting[field].value, exact.hitting[field].value, relativeError);
      const column = ({ solution }) => solution.passage.map((entry) => entry[field]?.value ?? 0);
      const expected = column(exact);
      assertEntries(column(iterated), (state) => expected[state], relativeError);
    }
  });

  it('sweeps once through a chain with no cycles', () => {
    // Each axis is crossed in its own 29 steps, and one of them moves at each step.
    const sides = [30, 30, 30];
    const chain = chainOf('dtmc', 27_000, (cell, add) => {
      const forward = [];
      eachNeighbour(sides, cell, (to, _, step) => step > 0 && forward.push(to));
      for (const to of forward.length > 0 ? forward : [cell]) add(to, 1 / (forward.length || 1));
    });
    assertClose(
      solveChain(chain, {}, { ...ITERATION_ONLY, reportStates: 10 }).solution.absorption.time.value,
      87,
      1e-9,
    );
  });

  it('stops at the limit on work, and names it', () => {
    const { chain } = landscape([20, 20, 20], () => 0);
    assert.throws(() => solveChain(chain, {}, { solverWork: 1e6 }), /--limit solverWork=N/);
  });

  it('offers a quick law only where it is cheap', () => {
    const small = landscape([10, 10], (cell) => cell / 10);
    assertEntries(quickLongRun(small.chain, unattended()), small.law, 1e-12);
    assert.equal(
      quickLongRun(landscape([40, 40, 40], (cell) => (cell % 7) / 3).chain, unattended()),
      undefined,
    );
  });
});
