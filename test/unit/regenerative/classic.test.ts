import assert from 'node:assert/strict';
import { jackknifeRatio, plainRatio } from '../../../core/methods/regenerative/groups';
import { assertClose, attempt, codesOf, example, rewardOf, run } from '../../support/run';
import { assertCovers, CONFIDENCE } from '../../support/statistics';

const SURE = { confidence: CONFIDENCE, seed: 1 };
const UNLISTED = { limit: 'listedStates=1' };
const queue = (arrival) => example('open-queue').replace('0.75', arrival);

describe('the classic estimator', () => {
  it('is the default for an infinite model, and needs no state space', async () => {
    const report = await run('regenerative', example('open-queue'), { steps: 1e6, ...SURE });
    assert.deepEqual(
      [report.regeneration.estimator, report.model.states, codesOf(report)],
      ['classic', undefined, []],
    );
    assertCovers(report.rewards[0], 3);
    assertClose(report.rewards[0].value, 3, 0.05);
  });

  it('walks the events of finite models, in either kind of time', async () => {
    for (const [name, reward, exact] of [
      ['queue-line', 'loss', 0.2380212471029],
      ['metropolis', 'mean', 3.997433248139],
    ]) {
      const report = await run('regenerative', example(name), { steps: 5e5, ...UNLISTED, ...SURE });
      assert.equal(report.distribution, undefined);
      assertCovers(rewardOf(report, reward), exact);
    }
  });

  it('finds a common state when the initial one is never seen again', async () => {
    const report = await run('regenerative', example('open-queue').replace('inf = 0', 'inf = 300'), {
      steps: 2e5,
      ...UNLISTED,
      ...SURE,
    });
    assert.match(report.regeneration.state, /^n=\d$/);
    assertCovers(report.rewards[0], 3);
  });

  it('counts cycles at the state that is named', async () => {
    const { regeneration } = await run('regenerative', example('open-queue'), {
      state: 'n=0',
      cycles: 20_000,
      ...UNLISTED,
      seed: 1,
    });
    assert.deepEqual([regeneration.state, regeneration.cycles], ['n=0', 20_000]);
    // A busy period serves 4 customers on average.
    assertClose(regeneration.steps / regeneration.cycles, 8, 0.1);
    assert.equal(
      (await attempt('regenerative', example('open-queue'), { state: 'n=-1', ...UNLISTED })).status,
      2,
    );
  });

  it('divides the means when the cycles are split unequally', async () => {
    for (const split of [0.25, 2 / 3]) {
      const report = await run('regenerative', example('two-components'), { split, steps: 4e5, ...SURE });
      const { numerator, denominator } = report.regeneration.split;
      assertClose(numerator / (numerator + denominator), split, 0.02);
      assertCovers(rewardOf(report, 'unavailable'), 1 / 61);
      assertClose(rewardOf(report, 'unavailable').value, 1 / 61, 0.1);
    }
  });

  it('removes most of the bias of a ratio', () => {
    // A cycle earns 1 and lasts 1 or 3, so the ratio is 1/2. These are all the samples of six cycles.
    const samples = Array.from({ length: 64 }, (_, bits) =>
      Array.from({ length: 6 }, (_, i) => Float64Array.of(1, 1, (bits >> i) & 1 ? 3 : 1, 1)),
    );
    const bias = (estimate) => samples.reduce((sum, rows) => sum + estimate(rows, 3).value, 0) / 64 - 0.5;
    assert.ok(bias(plainRatio) > 0.02);
    assert.ok(Math.abs(bias(jackknifeRatio)) < bias(plainRatio) / 4);
  });

  it('stretches the interval of a queue upward, where its long cycles are', async () => {
    for (const command of ['regenerative', 'simulate']) {
      const [{ value, low, high }] = (await run(command, queue('0.9'), { steps: 1e5, ...UNLISTED, seed: 1 }))
        .rewards;
      assert.ok(high - value > 1.1 * (value - low));
    }
  });

  it('says so when the chain does not return', async () => {
    const { report, status } = await attempt('regenerative', queue('1.2'), {
      steps: 1e5,
      limit: ['listedStates=1', 'cycleSteps=2e5'],
      seed: 1,
    });
    assert.deepEqual([status, report.rewards], [3, undefined]);
    assert.match(report.diagnostics[0].message, /did not return/);
  });

  it('gives no trusted answer for a chain on the edge of stability', async () => {
    for (const seed of [1, 2, 3, 4]) {
      const { report, status } = await attempt('regenerative', queue('1'), {
        steps: 1e5,
        limit: ['listedStates=1', 'cycleSteps=1e6'],
        seed,
      });
      assert.ok(status === 3 || codesOf(report).includes('few-cycles'));
    }
  });

  it('warns of closed classes that it cannot list', async () => {
    const queue = 'var n : 0..inf = 0\nevent step { n = if chance(0.3) then n + 1 else max(n - 1, 0) }';
    const forked = `dtmc\nvar side : 0..2 = 0\n${queue}\nevent choose when side == 0 { side = pick(1..2) }\nreward level = n + side`;
    const fixed = `dtmc\nvar side : 0..2 = 0\n${queue}\nreward level = n + side`;
    for (const [text, options, codes] of [
      [forked, {}, ['reducible']],
      [fixed, { state: 'side=1 n=0' }, ['reducible']],
      [fixed, { state: 'side=1 n=0', estimator: 'rare' }, ['reducible']],
      [fixed, { state: 'side=0 n=1' }, []],
    ]) {
      const report = await run('regenerative', text, { steps: 1e5, ...options, ...UNLISTED, seed: 1 });
      assert.deepEqual(codesOf(report), codes);
    }
  });

  it('names a state with no way out', async () => {
    const text =
      'ctmc\nvar n : 0..inf = 3\nevent birth rate 0.5 * n { n += 1 }\nevent death rate n { n -= 1 }\nreward size = n';
    const { report, status } = await attempt('regenerative', text, { ...UNLISTED, seed: 1 });
    assert.equal(status, 1);
    assert.match(report.diagnostics[0].message, /n=0, which has no way out/);
  });

  it('does not report 0 ± 0 for a reward that never changed', async () => {
    const report = await run('regenerative', `${example('open-queue')}\nreward flood = n > 200`, {
      steps: 1e5,
      ...UNLISTED,
      seed: 1,
    });
    assert.deepEqual(rewardOf(report, 'flood'), { name: 'flood', value: 0, low: 0, high: 1 });
    assert.deepEqual(codesOf(report), ['few-cycles']);
  });
});
