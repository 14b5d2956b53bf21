import assert from 'node:assert/strict';
import { DEFAULT_LIMITS } from '../../../core/limits';
import { solve } from '../../../core/methods/solve';
import { assertClose, attempt, codesOf, example, run } from '../../support/run';
import {
  assertEntries,
  birthDeath,
  chainOf,
  isRefusal,
  matrixChain,
  solveChain,
  startingAt,
} from '../../support/solving';

const RATINGS = {
  name: 'ratings.csv',
  text: ',A,B,C,D\nA,0.9,0.08,0.015,0.005\nB,0.05,0.85,0.07,0.03\nC,0.01,0.09,0.7,0.2\nD,0,0,0,1\n',
};

function logPoisson(count, mean) {
  let log = -mean;
  for (let k = 1; k <= count; k++) log += Math.log(mean / k);
  return log;
}

describe('solve --at', () => {
  it('gives the 10-step default probability from each rating', async () => {
    const matrix = RATINGS.text
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',').slice(1).map(Number));
    let expected = [0, 0, 0, 1];
    for (let step = 0; step < 10; step++)
      expected = matrix.map((row) => row.reduce((sum, p, to) => sum + p * expected[to], 0));
    const { solution, hitting } = await run('solve', RATINGS, { at: 10, until: 'D' });
    assert.deepEqual(
      solution.passage.map(({ state }) => state),
      ['A', 'B', 'C', 'D'],
    );
    assertEntries(
      solution.passage.map(({ probability }) => probability.value),
      (state) => expected[state],
      1e-13,
    );
    assert.equal(solution.start, 'A');
    assertClose(hitting.probability.value, expected[0]);
    assertClose(solution.pictures.reached.curves[0].values.at(-1), expected[0], 1e-4);
  });

  it('counts a set as reached even if it has been left since', async () => {
    const { hitting, distribution } = await run('solve', 'ctmc\nup -> down : 2\ndown -> up : 50', {
      at: 0.5,
      until: 'down',
    });
    assertClose(hitting.probability.value, 1 - Math.exp(-1), 1e-13);
    assertClose(distribution[1].value, (2 / 52) * (1 - Math.exp(-26)), 1e-13);
  });

  for (const at of [0, 1e-20, 0.3, 40, 1e7, 1e300]) {
    it(`matches the closed form of two states, and its integral, at ${at}`, () => {
      const [a, b] = [3e-9, 0.5];
      const { distribution, solution } = solveChain(
        matrixChain(
          'ctmc',
          [
            [0, a],
            [b, 0],
          ],
          { down: (state) => state },
        ),
        { at },
      );
      const x = (a + b) * at;
      assertClose(distribution.values[1], (a / (a + b)) * -Math.expm1(-x), 1e-12);
      const integral = x < 1e-6 ? (a * at * at) / 2 : (a / (a + b)) * (at + Math.expm1(-x) / (a + b));
      assertClose(solution.accumulated[0].value, integral, 1e-12);
    });
  }

  it('follows a slow decay under fast rates for 1e18 uniformised steps', () => {
    // Both fast states leak at 1e-12, so the time to fail is exponential.
    const chain = matrixChain('ctmc', [
      [0, 1e6, 1e-12],
      [3e6, 0, 1e-12],
      [0, 0, 0],
    ]);
    const { distribution, hitting } = solveChain(chain, { at: 2e12, until: '2' });
    assertEntries(
      distribution.values,
      (state) => [0.75 * Math.exp(-2), 0.25 * Math.exp(-2), -Math.expm1(-2)][state],
      1e-12,
    );
    assertClose(hitting.probability.value, -Math.expm1(-2), 1e-12);
  });

  for (const [size, at] of [
    [60, 0.01],
    [3000, 1500],
  ]) {
    it(`gives each of ${size} Poisson probabilities to relative accuracy at ${at}`, () => {
      const { values } = solveChain(
        birthDeath(
          size,
          () => 1,
          () => 0,
        ),
        { at },
      ).distribution;
      assertEntries(values.subarray(0, size - 1), (count) => Math.exp(logPoisson(count, at)), 1e-9, 1e-280);
    });
  }

  it('squares a matrix of many states for a stiff chain', () => {
    // A counter that ticks at rate 1e-6 while a fast switch flips.
    const chain = chainOf('ctmc', 80, (state, add) => [
      add(state ^ 1, 1e5),
      state < 78 && add(state + 2, 1e-6),
    ]);
    const { distribution, method } = solveChain(chain, { at: 3e6 });
    assert.equal(method.name, 'matrix squaring');
    assertEntries(
      distribution.values.subarray(0, 78),
      (state) => Math.exp(logPoisson(state >> 1, 3)) / 2,
      1e-11,
    );
  });

  it('keeps the phase of a periodic chain at a far step, and sums its reward', () => {
    const cycle = chainOf('dtmc', 7, (state, add) => add((state + 1) % 7, 1), {
      first: (state) => state === 0,
    });
    const { distribution, solution } = solveChain(cycle, { at: 7e12 + 3 });
    assert.equal(distribution.values[3], 1);
    assert.equal(solution.accumulated[0].value, 1e12 + 1);
  });

  it('stops stepping once a large chain has reached its limit', () => {
    const chain = birthDeath(
      5000,
      () => 1,
      () => 4,
      { level: (state) => state },
    );
    const { distribution, solution } = solveChain(chain, { at: 1e15 });
    assertEntries(distribution.values, (state) => 0.75 / 4 ** state, 1e-9);
    assertClose(solution.accumulated[0].value, 1e15 / 3, 1e-9);
  });

  it('refuses a horizon that it cannot afford', () => {
    const cycle = chainOf('dtmc', 5000, (state, add) => add((state + 1) % 5000, 1));
    assert.throws(() => solveChain(cycle, { at: 1e12 }, { solverWork: 1e8 }), isRefusal('limit'));
  });

  it('gives up on a hopeless horizon after a small share of the work allowed', () => {
    // Its law takes some 1e9 steps to spread.
    const slow = birthDeath(
      20_000,
      () => 1,
      () => 1,
    );
    let stepped = 0;
    const work = {
      limits: { ...DEFAULT_LIMITS, solverWork: 1e10 },
      checkpoint: (stage, fraction) => stage === 'Stepping through time' && (stepped = fraction * 2e8),
    };
    assert.throws(() => solve.answer(slow, { at: 1e8 }, work), /does not settle soon enough/);
    assert.ok(stepped > 0 && stepped < 3000, `${stepped} steps`);
  });

  it('waits for the limit while rare states are still filling', () => {
    const queue = birthDeath(
      300,
      () => 1,
      () => 1.5,
    );
    const { values } = solveChain(
      queue,
      { at: 1e9 },
      { solverEntries: 20_000, solverWork: 7e7 },
    ).distribution;
    assertEntries(values, (state) => (2 / 3) ** state / 3, 1e-9);
  });

  it('stops squaring once a stiff chain has reached its limit', () => {
    const chain = birthDeath(
      200,
      (state) => (state === 99 ? 1e-9 : 1),
      (state) => (state === 100 ? 3e-9 : 1),
      { high: (state) => state >= 100 },
    );
    const { distribution, solution } = solveChain(chain, { at: 1e200 });
    assertEntries(distribution.values, (state) => (state < 100 ? 0.0075 : 0.0025), 1e-9);
    assertClose(solution.accumulated[0].value, 0.25e200, 1e-9);
    assert.match(solution.accuracy.evidence, /reaches its limit/);
  });

  it('accumulates the time in a trap that is entered with a chance of 1e-45', () => {
    const chain = matrixChain(
      'ctmc',
      [
        [0, 1e-45, 1],
        [0, 0, 1e-60],
        [0, 0, 0],
      ],
      { trapped: (state) => state === 1 },
    );
    assertClose(solveChain(chain, { at: 1e70 }).solution.accumulated[0].value, 1e15);
  });

  it('refuses when a move too slow for a double beside the fastest would decide the answer', () => {
    const chain = matrixChain('ctmc', [
      [0, 1e200, 1e-200],
      [1e200, 0, 0],
      [0, 0, 0],
    ]);
    assert.throws(() => solveChain(chain, { at: 1e200 }), isRefusal('no-convergence'));
  });

  it('refuses a step of a periodic chain whose last digits a double cannot hold', async () => {
    assert.equal((await attempt('solve', 'dtmc\na -> b : 1\nb -> a : 1', { at: 1e17 })).status, 2);
  });

  it('gives fractions after a few steps', async () => {
    const { distribution, solution } = await run('solve', example('weather'), { at: 2 });
    assert.deepEqual(
      distribution.map(({ fraction }) => fraction),
      ['11/24', '7/24', '1/4'],
    );
    assert.equal(solution.accumulated[0].fraction, '1/2');
  });

  it('refuses a part of a step', async () => {
    assert.equal((await attempt('solve', example('weather'), { at: 1.5 })).status, 2);
  });
});

describe('mixing', () => {
  const mixingOf = (chain, distance) => solveChain(chain, { distance }).solution.mixing;

  it('matches the closed form of two states', () => {
    // From state 0 the distance is 0.25 * 0.6^n; from state 1, 0.75 * 0.6^n.
    const { secondEigenvalue, spectralGap, burnIn, mixingTime } = mixingOf(
      matrixChain('dtmc', [
        [0.9, 0.1],
        [0.3, 0.7],
      ]),
      1e-3,
    );
    assertClose(secondEigenvalue, 0.6);
    assertClose(spectralGap, 0.4);
    assert.deepEqual([burnIn, mixingTime], [11, 13]);
  });

  it('finds a gap of 4e-20 and its burn-in', () => {
    const { spectralGap, burnIn } = mixingOf(
      matrixChain('ctmc', [
        [0, 5, 1e-20],
        [5, 0, 1e-20],
        [3e-20, 0, 0],
      ]),
    );
    assertClose(spectralGap, 4e-20, 1e-8);
    assertClose(burnIn, Math.log(25) / 4e-20, 1e-8);
  });

  it('finds the modulus of a complex pair', () => {
    const lazyCycle = chainOf('dtmc', 40, (state, add) => [add(state, 0.5), add((state + 1) % 40, 0.5)]);
    assertClose(mixingOf(lazyCycle).secondEigenvalue, Math.cos(Math.PI / 40), 1e-11);
  });

  it('finds the gap of a queue with a strong drift, whose eigenvectors are nearly parallel', () => {
    const { spectralGap } = mixingOf(
      birthDeath(
        100,
        () => 1,
        () => 9,
      ),
      0.01,
    );
    assertClose(spectralGap, 10 - 6 * Math.cos(Math.PI / 100), 1e-8);
  });

  it('finds the gap of a queue whose law spans the range of a double', () => {
    assertClose(
      mixingOf(
        birthDeath(
          300,
          () => 1,
          () => 9,
        ),
        0.01,
      ).spectralGap,
      10 - 6 * Math.cos(Math.PI / 300),
      1e-9,
    );
  });

  it('finds it where transient states drift as strongly', () => {
    const draining = birthDeath(
      300,
      (state) => Math.min(state, 1),
      () => 9,
    );
    const { spectralGap } = mixingOf(draining, 0.01);
    assertClose(spectralGap, 10 - 6 * Math.cos(Math.PI / 300.5), 1e-8);
  });

  it('gives up early on a distance that falls too slowly to follow', () => {
    const slow = birthDeath(
      20_000,
      () => 1,
      () => 1,
    );
    assert.throws(() => solveChain(slow, { distance: 0.01 }, { solverWork: 2e9 }), /falls too slowly/);
  });

  it('finds a repeated eigenvalue among transient states', () => {
    assertClose(
      mixingOf(
        birthDeath(
          50,
          () => 2,
          () => 0,
        ),
      ).spectralGap,
      2,
      1e-8,
    );
  });

  it('leaves out an eigenvalue that rounding decides', () => {
    // A register of the last six tosses of a coin: every eigenvalue but the first is 0.
    const register = chainOf('dtmc', 64, (state, add) => [
      add((2 * state) % 64, 0.3),
      add((2 * state + 1) % 64, 0.7),
    ]);
    assert.deepEqual(mixingOf(register), { distance: 0.01, burnIn: 6, mixingTime: 6 });
  });

  it('gives 0 for a chain that forgets its state at once', () => {
    const { secondEigenvalue, burnIn } = mixingOf(
      matrixChain('dtmc', [
        [0.3, 0.7],
        [0.3, 0.7],
      ]),
    );
    assert.deepEqual([secondEigenvalue, burnIn], [0, 1]);
  });

  it('follows the initial law of a chain too large for its powers', () => {
    // The state falls by one at each step.
    const countdown = chainOf('dtmc', 3000, (state, add) => add(Math.max(0, state - 1), 1));
    assert.deepEqual(mixingOf(startingAt(countdown, 777), 0.5), { distance: 0.5, burnIn: 777 });
  });

  it('draws a curve that crosses the distance at the burn-in', async () => {
    const { mixing, pictures } = (await run('solve', example('weather'))).solution;
    const { times, curves } = pictures.mixing;
    assert.equal(times[curves[0].values.findIndex((distance) => distance <= mixing.distance)], mixing.burnIn);
    assert.deepEqual(
      pictures.overTime.curves.map(({ values }) => values[1]),
      [0, 0.5, 0.5],
    );
  });

  it('is left out for a periodic chain, and refused if asked for', async () => {
    const flip = 'dtmc\na -> b : 1\nb -> a : 1';
    assert.equal((await run('solve', flip)).solution.mixing, undefined);
    const { report, status } = await attempt('solve', flip, { distance: 0.1 });
    assert.deepEqual([status, codesOf(report)], [1, ['periodic']]);
    assert.equal((await attempt('solve', example('weather'), { distance: 0.1, at: 3 })).status, 2);
  });
});
