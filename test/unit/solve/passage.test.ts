import assert from 'node:assert/strict';
import { quickBurnIn, quickPassage } from '../../../core/methods/solve/quick';
import { unattended } from '../../../core/work';
import { assertClose, attempt, example, run } from '../../support/run';
import {
  assertEntries,
  birthDeath,
  chainOf,
  matrixChain,
  solveChain,
  startingAt,
} from '../../support/solving';

/** Stakes of 1 until the fortune is 0 or `goal`. */
function gambler(goal, win) {
  return chainOf('dtmc', goal + 1, (fortune, add) => {
    if (fortune === 0 || fortune === goal) return add(fortune, 1);
    add(fortune + 1, win);
    add(fortune - 1, 1 - win);
  });
}

describe('solve on reducible chains', () => {
  for (const goal of [8, 60, 400]) {
    it(`matches the fair game to ${goal}: endings, durations and visits`, () => {
      const { distribution, solution } = solveChain(startingAt(gambler(goal, 0.5), 3));
      const column = (pick) => solution.absorption.states.map((entry) => pick(entry).value);
      assertClose(distribution.values[goal], 3 / goal);
      assertClose(solution.classes[0].probability.value, 1 - 3 / goal);
      assertClose(solution.absorption.time.value, 3 * (goal - 3));
      assertEntries(
        column(({ into }) => into[1]),
        (i) => (i + 1) / goal,
        1e-12,
      );
      assertEntries(
        column(({ time }) => time),
        (i) => (i + 1) * (goal - i - 1),
        1e-12,
      );
      assertEntries(
        column(({ visits }) => visits),
        (i) => (2 * Math.min(3, i + 1) * (goal - Math.max(3, i + 1))) / goal,
        1e-12,
      );
    });
  }

  it('gives each class its own period and law', () => {
    const chain = matrixChain('dtmc', [
      [0, 0.25, 0, 0.75],
      [0, 0, 1, 0],
      [0, 1, 0, 0],
      [0, 0, 0, 1],
    ]);
    const { distribution, solution } = solveChain(chain);
    assert.deepEqual([...distribution.values], [0, 0.125, 0.125, 0.75]);
    assert.deepEqual(
      solution.classes.map(({ period, size }) => [period, size]),
      [
        [2, 2],
        [1, 1],
      ],
    );
  });

  it('keeps its lists short when there are very many classes', () => {
    const size = 20_001;
    const fan = chainOf(
      'ctmc',
      size,
      (state, add) => state === 0 && Array.from({ length: size }, (_, to) => add(to, 1)),
    );
    const { distribution, solution } = solveChain(fan);
    assertClose(distribution.values[size - 1], 1 / 20_000);
    assert.deepEqual([solution.classes.length, solution.truncated], [100, true]);
  });
});

describe('solve --until', () => {
  it('gives the time given arrival, and none where arrival is impossible', () => {
    const { passage } = solveChain(gambler(50, 0.5), { until: '50' }).solution;
    assert.deepEqual(passage[0], { state: '0', probability: { value: 0 } });
    assertEntries(
      passage.slice(1).map(({ time }) => time.value),
      (i) => (50 ** 2 - (i + 1) ** 2) / 3,
      1e-12,
    );
  });

  it('keeps the relative accuracy of a chance near 1e-190', () => {
    const { hitting } = solveChain(startingAt(gambler(200, 0.1), 1), { until: '200' });
    assertClose(hitting.probability.value, 8 / (9 ** 200 - 1), 1e-11);
  });

  it('keeps the relative accuracy of times near 1e150', () => {
    // With unit births and deaths at rate r, the step up from k takes (r^(k+1) - 1)/(r - 1).
    const { passage } = solveChain(
      birthDeath(
        152,
        () => 1,
        () => 10,
      ),
      { until: '151' },
    ).solution;
    const from = (start) =>
      Array.from({ length: 151 - start }, (_, i) => (10 ** (start + i + 1) - 1) / 9).reduce(
        (a, b) => a + b,
        0,
      );
    assertEntries(
      passage.map(({ time }) => time.value),
      from,
      1e-12,
    );
  });

  it('gives the time to leave a deep well by one side, whose square is beyond a double', () => {
    // By symmetry it is the time to leave by either side, which is that of one half of the well.
    const [outward, inward] = [1e-70, 1e-69];
    const halfWell = birthDeath(
      101,
      (distance) => (distance === 0 ? 2 : 1) * outward,
      () => inward,
    );
    const half = solveChain(halfWell, { until: '100' }).hitting.time.value;
    const well = chainOf('ctmc', 201, (state, add) => {
      if (state % 200 === 0) return;
      add(state + 1, state < 100 ? inward : outward);
      add(state - 1, state > 100 ? inward : outward);
    });
    const { probability, time } = solveChain(startingAt(well, 100), { until: '200' }).hitting;
    assertClose(probability.value, 0.5);
    assertClose(time.value, half);
  });

  it('counts the time in a well that is entered with a chance below the range of a double', () => {
    // The set is reached at once with chance 1e-270, or with chance near 1e-330 after some 1e100 steps.
    const [ladder, well] = [110, 100];
    const [lost, goal] = [ladder + well, ladder + well + 1];
    const chain = chainOf('ctmc', goal + 1, (state, add) => {
      if (state >= lost) return;
      if (state < ladder) return [add(lost, 1), add(state + 1, 1e-3), state === 90 && add(goal, 1)];
      add(state === lost - 1 ? goal : state + 1, 1);
      if (state > ladder) add(state - 1, 10);
    });
    const { hitting } = solveChain(chain, { until: `${goal}` });
    const escape = (10 ** 101 - 10) / 81;
    assertClose(hitting.time.value, escape * 1e-60 * 1.001 ** -19, 1e-9);
  });

  it('warns when a finite time is beyond the range of a double', () => {
    const { hitting, diagnostics } = solveChain(
      birthDeath(
        1000,
        () => 1,
        () => 10,
      ),
      { until: '999' },
    );
    assert.deepEqual(hitting, { probability: { value: 1 }, time: { value: 'inf' } });
    assert.deepEqual(
      diagnostics.map(({ code }) => code),
      ['beyond-range'],
    );
  });

  it('gives the long run beside the passage', async () => {
    const { distribution, rewards } = await run('solve', example('weather'), { until: 'sun' });
    assert.deepEqual([distribution[0].fraction, rewards[0].fraction], ['9/28', '9/28']);
  });

  it('lists every state even when fractions run out part of the way', async () => {
    for (const size of [15, 16, 17, 18, 19]) {
      const rate = (from, to) => 100 + ((from * 37 + to * to * 101) % 899);
      const states = Array.from({ length: size }, (_, state) => state);
      const lines = states.flatMap((from) =>
        states.filter((to) => to !== from).map((to) => `s${from} -> s${to} : ${rate(from, to)}/997`),
      );
      const { solution, distribution } = await run('solve', ['ctmc', ...lines].join('\n'), { until: 's3' });
      assert.deepEqual([solution.passage.length, distribution.length], [size, size]);
    }
  });

  it('takes no time from a start inside the set', async () => {
    const { hitting } = await run('solve', example('weather'), { until: 'sun' });
    assert.deepEqual([hitting.probability.value, hitting.time.value], [1, 0]);
  });

  it('takes a state of an event model by its name', async () => {
    const queue =
      'ctmc\nvar q[2] : 0..1 = 0\nvar busy : bool = false\nevent fill rate 4 { q[1] = 1; busy = true }';
    for (const until of ['q=[0,1] busy=true', 'q=[0, 1], busy=true'])
      assert.equal((await run('solve', queue, { until })).hitting.time.value, 0.25);
    assert.equal((await attempt('solve', queue, { until: 'p=[0,1] busy=true' })).status, 2);
  });

  it('names the nearest choice, and refuses a reward that is a number', async () => {
    const message = async (until) =>
      (await attempt('solve', example('two-components'), { until })).report.diagnostics[0].message;
    assert.match(await message('unavailble'), /Did you mean 'unavailable'/);
    assert.match(await message('cost'), /is a number/);
  });

  it('offers other methods a quick passage time and burn-in', () => {
    const chain = matrixChain('dtmc', [
      [0.9, 0.1],
      [0.3, 0.7],
    ]);
    assertClose(quickPassage(chain, Uint8Array.of(0, 1), unattended()).time, 10);
    assert.equal(quickBurnIn(chain, 1e-3, unattended()), 11);
    assert.equal(quickBurnIn(gambler(4, 0.5), 1e-3, unattended()), undefined);
  });
});
