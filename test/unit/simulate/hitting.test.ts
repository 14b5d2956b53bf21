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
  });

  it('runs until the mean time is as tight as asked', async () => {
    const { time } = (
      await run('simulate', example('two-components'), { until: 'down', precision: 0.01, seed: 1 })
    ).hitting;
    assert.ok((time.high - time.low) / 2 <= 0.01 * time.value);
  });
});
