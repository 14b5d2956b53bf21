import assert from 'node:assert/strict';
import { assertClose, attempt, codesOf, example, rewardOf, run } from '../../support/run';
import { assertCovers, CONFIDENCE } from '../../support/statistics';

const SURE = { estimator: 'rare', confidence: CONFIDENCE, seed: 1 };

describe('the rare estimator', () => {
  it('finds an unavailability of 2e-12 and its mean time to failure within 1%', async () => {
    const lambda = 1e-6;
    const report = await run('regenerative', example('two-components'), {
      set: `lambda=${lambda}`,
      until: 'unavailable',
      seed: 1,
    });
    assert.deepEqual(codesOf(report), []);
    assert.deepEqual(report.regeneration.failures.names, ['both_up -> one_up', 'one_up -> down']);
    for (const part of ['value', 'low', 'high']) {
      assertClose(
        rewardOf(report, 'unavailable')[part],
        (2 * lambda ** 2) / (1 + 2 * lambda + 2 * lambda ** 2),
        0.01,
      );
      assertClose(report.hitting.time[part], (3 * lambda + 1) / (2 * lambda ** 2), 0.01);
    }
  });

  it('keeps its accuracy where squares would underflow', async () => {
    const report = await run('regenerative', example('two-components'), {
      set: 'lambda=1e-100',
      steps: 1e5,
      ...SURE,
    });
    assertCovers(rewardOf(report, 'unavailable'), 2e-200);
    assert.ok(rewardOf(report, 'unavailable').high < 2.2e-200);
  });

  it('matches the product form of thirty unlike components', async () => {
    const failed = (i) => {
      const [failure, repair] = [(1e-4 * (1 + (i % 7))) / 4, 1 + (i % 5) / 4];
      return failure / (failure + repair);
    };
    let logUp = 0;
    for (let bank = 0; bank < 3; bank++) {
      // The chances of 0, 1, 2, and 3 or more failed components in this bank.
      let law = [1, 0, 0, 0];
      for (let i = 10 * bank; i < 10 * bank + 10; i++)
        law = law.map((p, k) => p * (k < 3 ? 1 - failed(i) : 1) + (law[k - 1] ?? 0) * failed(i));
      logUp += Math.log1p(-law[3]);
    }
    const report = await run('regenerative', example('unlike-components'), SURE);
    assert.deepEqual([codesOf(report), report.regeneration.failures.names], [[], ['fail']]);
    assertCovers(report.rewards[0], -Math.expm1(logUp));
    assertClose(report.rewards[0].value, -Math.expm1(logUp), 0.1);
  });

  it('gives the mean time to a failure that is never repaired', async () => {
    const listed = 'ctmc\nup -> worn : 2e-4\nworn -> up : 1\nworn -> dead : 1e-4';
    const events =
      'ctmc\nvar k : 0..2 = 0\nevent wear rate (2 - k) * 1e-4 { k += 1 }\nevent mend rate 1 when k == 1 { k = 0 }\nreward dead = k == 2';
    for (const [text, options] of [
      [listed, {}],
      [events, {}],
      [events, { limit: 'listedStates=1' }],
    ]) {
      const report = await run('regenerative', text, { until: 'dead', steps: 1e5, ...options, ...SURE });
      assertCovers(report.hitting.time, 1.0003 / 2e-8);
      assert.deepEqual(report.rewards, []);
      const { report: refusal, status } = await attempt('regenerative', text, {
        steps: 1e5,
        ...options,
        ...SURE,
      });
      assert.equal(status, 1);
      assert.match(refusal.diagnostics.at(-1).message, /--until/);
    }
  });

  it('counts self-loops as time in a DTMC', async () => {
    const text =
      'dtmc\nstates up, worn, down\nmatrix {\n rest 1e-6 0\n 0.25 rest 1e-6\n 0 0.1 rest\n}\nreward out = state == down';
    const report = await run('regenerative', text, { until: 'out', steps: 1e5, ...SURE });
    assertCovers(report.rewards[0], 4e-11 / (1 + 4e-6 + 4e-11));
    assertCovers(report.hitting.time, 1e6 + 0.250001e12);
  });

  it('tells failures from the fast steps of a repair, and from a common cause', async () => {
    const text = `ctmc
      up -> hidden : 1e-6
      up -> down : 1e-13
      hidden -> found : 10
      hidden -> down : 1e-6
      found -> up : 1
      found -> down : 1e-6
      down -> hidden : 0.5
      reward out = state == down`;
    const report = await run('regenerative', text, { steps: 2e5, ...SURE });
    assert.deepEqual(report.regeneration.failures.names, [
      'up -> hidden',
      'up -> down',
      'hidden -> down',
      'found -> down',
    ]);
    assertCovers(report.rewards[0], report.rewards[0].exact);
    assertClose(report.rewards[0].value, 2.4e-12, 0.05);
  });

  it('follows --failures, and warns when they do not lead to the set', async () => {
    const options = { set: 'lambda=1e-7', steps: 2e4, ...SURE };
    const report = await run('regenerative', example('two-components'), {
      failures: 'both_up->one_up',
      ...options,
    });
    assert.deepEqual(report.regeneration.failures, { names: ['both_up -> one_up'], count: 1 });
    assert.ok(codesOf(report).includes('few-cycles'));
    assert.equal(rewardOf(report, 'unavailable').high, 1);
    for (const [name, failures] of [
      ['two-components', 'down->both_up'],
      ['four-components', 'fial'],
    ])
      assert.equal((await attempt('regenerative', example(name), { failures })).status, 2);
  });

  it('warns when the weights degenerate', async () => {
    // Sharing equally among a fast failure and many slow ones makes the likely path to the set the rarest.
    const text = `ctmc
      var level : 0..7 = 0
      event fail(i in 0..3) rate if i == 0 then 1e-3 else 1e-8 when level < 7 { level += 1 }
      event mend rate 1 when level > 0 { level -= 1 }
      reward down = level == 7`;
    const report = await run('regenerative', text, { steps: 1e5, ...SURE });
    assert.deepEqual(codesOf(report), ['degenerate-weights']);
  });

  it('notices rare stays that are long enough to change the length of a cycle', async () => {
    const text =
      'ctmc\nup -> worn : 1e-3\nworn -> up : 1\nworn -> down : 1e-9\ndown -> up : 1e-12\nreward out = state == down';
    const report = await run('regenerative', text, { steps: 1e5, ...SURE });
    assertCovers(report.rewards[0], 1 / 2.001);
    assertClose(report.rewards[0].value, 0.5, 0.05);
  });

  it('finds a rare branch of a repair, or says that --failures leaves it out', async () => {
    const text = `ctmc
      var k : 0..3 = 0
      event fail rate 1e-6 when k < 3 { k += 1 }
      event mend rate 1 when k > 0 { k = if k == 1 and chance(1e-7) then 3 else k - 1 }
      reward down = k == 3`;
    const found = await run('regenerative', text, { steps: 1e5, ...SURE });
    assertCovers(found.rewards[0], 1.00001e-13);
    assert.deepEqual(codesOf(found), []);
    const missed = await run('regenerative', text, { failures: 'fail', steps: 1e5, ...SURE });
    assert.match(missed.diagnostics[0].message, /k=1 has a chance of 1e-7/);
  });

  it('goes on past the first failed state, to one that lasts far longer', async () => {
    const text = `ctmc
      var k : 0..3 = 0
      event fail rate 1e-6 when k < 3 { k += 1 }
      event mend rate if k == 3 then 1e-8 else 1 when k > 0 { k -= 1 }
      reward down = k >= 2`;
    const { rewards } = await run('regenerative', text, { steps: 1e5, ...SURE });
    assertCovers(rewards[0], 1.01e-10 / (1 + 1e-6));
    assertClose(rewards[0].value, 1.01e-10, 0.15);
  });

  it('warns when a long way to failure may outweigh the short one that it found', async () => {
    const text = `ctmc
      var a : 0..2 = 0
      var b : 0..15 = 0
      event fail_a rate 1e-9 when a < 2 { a += 1 }
      event mend_a rate 1 when a > 0 { a -= 1 }
      event fail_b rate 0.1 when b < 15 { b += 1 }
      event mend_b rate 1 when b > 0 { b -= 1 }
      reward down = a == 2 or b == 15`;
    const report = await run('regenerative', text, { steps: 5e4, ...SURE });
    assert.ok(report.rewards[0].high < 1e-16);
    assert.match(report.diagnostics[0].message, /longer way/);
  });

  it('refuses a set that the chain may never reach', async () => {
    const { status } = await attempt('regenerative', 'ctmc\nup -> down : 1e-3\nup -> retired : 1e-3', {
      until: 'down',
    });
    assert.equal(status, 1);
  });
});
