import assert from 'node:assert/strict';
import { assertClose, codesOf, example, run } from '../../support/run';
import { assertCovers, CONFIDENCE } from '../../support/statistics';

const SURE = { confidence: CONFIDENCE, seed: 1 };
const UNLISTED = { limit: 'listedStates=1' };
const RUIN = `dtmc
  var purse : 0..10 = 3
  event bet when purse in 1..9 { purse += if chance(0.5) then 1 else -1 }
  reward rich = purse == 10
  reward one = 1`;

describe('simulate --until', () => {
  it('finds the mean time to failure, and what is earned until then', async () => {
    const report = await run('simulate', example('two-components'), { until: 'unavailable', ...SURE });
    assertCovers(report.hitting.time, 65);
    assertClose(report.hitting.time.exact, 65);
    // Ten units of time pass with one component up, at a cost of 10.
    assertCovers(report.simulation.accumulated[1], 100);
    assert.deepEqual(report.simulation.accumulated[0], { name: 'unavailable', value: 0, low: 0, high: 0 });
    assert.deepEqual(report.simulation.outcomes, { hit: 10_000, missed: 0, unfinished: 0 });
    assert.equal(
      report.simulation.pictures.hittingTimes.counts.reduce((a, b) => a + b),
      10_000,
    );
  });

  for (const [walker, options] of [
    ['listed', {}],
    ['events', UNLISTED],
  ]) {
    for (const until of ['rich', 'purse=10']) {
      it(`solves the gambler's ruin, up to ${until} (${walker})`, async () => {
        const report = await run('simulate', RUIN, { until, runs: 2000, ...options, ...SURE });
        assertCovers(report.hitting.probability, 0.3);
        assertCovers(report.hitting.time, (100 - 9) / 3);
        assert.deepEqual(
          [codesOf(report).filter((code) => code !== 'reducible'), report.simulation.outcomes.unfinished],
          [[], 0],
        );
      });
    }

    it(`takes no time from a state in the set (${walker})`, async () => {
      const { hitting } = await run('simulate', RUIN, { until: 'purse=3', runs: 50, ...options, seed: 1 });
      assert.deepEqual([hitting.probability.value, hitting.time.value], [1, 0]);
    });
  }

  it('counts the runs that had not arrived in the time given', async () => {
    const report = await run('simulate', 'ctmc\nup -> down : 1', {
      until: 'down',
      time: 1,
      runs: 5000,
      ...SURE,
    });
    assertCovers(report.hitting.probability, 1 - Math.exp(-1));
    assertCovers(report.hitting.time, 1 - 1 / (Math.E - 1));
    const { hit, unfinished } = report.simulation.outcomes;
    assert.ok(hit + unfinished === 5000 && codesOf(report).includes('unfinished-runs'));
  });

  it('gives only lower bounds when runs meet the limit', async () => {
    const text = `${example('open-queue').replace('0.75', '2').replace('inf = 0', 'inf = 1')}\nreward empty = n == 0`;
    const report = await run('simulate', text, {
      until: 'empty',
      runs: 1000,
      limit: ['listedStates=1', 'runSteps=200'],
      ...SURE,
    });
    assertCovers(report.hitting.probability, 0.5);
    assert.deepEqual([report.hitting.probability.high, report.hitting.time.high], [1, 'inf']);
    assert.match(report.diagnostics[0].message, /runSteps/);
    assert.equal(report.simulation.accumulated[0].high, 'inf');
  });

  it('allows for a long stay that no run met', async () => {
    const text = 'ctmc\nup -> down : 1\nup -> limbo : 1e-8\nlimbo -> down : 1e-11';
    const report = await run('simulate', text, { until: 'down', runs: 1000, ...SURE });
    assertCovers(report.hitting.time, 1001 / (1 + 1e-8));
    assert.ok(report.hitting.time.value < 2 && codesOf(report).includes('short-run'));
  });

  it('gives no interval of width 0 when all runs took the same time', async () => {
    const text =
      'dtmc\nvar x : 0..2 = 0\nevent move { x = if x == 0 and chance(1e-6) then 1 else 2 }\nreward done = x == 2';
    const { hitting } = await run('simulate', text, { until: 'done', runs: 1000, ...UNLISTED, seed: 1 });
    assertCovers(hitting.time, 1 + 1e-6);
    assertClose(hitting.time.high, 1, 0.01);
  });

  it('does not trust a mean time that is infinite', async () => {
    const text = RUIN.replace('0..10', '0..inf').replace('in 1..9', '> 0');
    for (const seed of [1, 2, 3]) {
      const report = await run('simulate', text, { until: 'purse=0', runs: 100, ...UNLISTED, seed });
      assert.ok(report.diagnostics.some(({ message }) => /or infinite/.test(message)));
    }
  });

  it('runs until the mean time is as tight as asked', async () => {
    const { time } = (
      await run('simulate', example('two-components'), { until: 'down', precision: 0.01, seed: 1 })
    ).hitting;
    assert.ok((time.high - time.low) / 2 <= 0.01 * time.value);
  });
});
