import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { codesOf, example, rewardOf, ROOT, run } from '../../support/run';
import { assertCovers } from '../../support/statistics';

const UNLISTED = { limit: 'listedStates=1' };

async function assertWarns(text, options, code, pattern) {
  const report = await run('simulate', text, { seed: 1, ...options });
  const messages = report.diagnostics
    .filter((found) => found.code === code && found.severity === 'warning')
    .map(({ message }) => message);
  assert.ok(
    messages.some((message) => pattern.test(message)),
    JSON.stringify(report.diagnostics),
  );
  return report;
}

describe('simulate: runs that are too short or have not mixed', () => {
  it('sees that it is stuck in one well', async () => {
    const text = readFileSync(join(ROOT, 'test/fixtures/hard-cases/two-wells.csv'), 'utf8');
    const report = await assertWarns(
      { name: 'wells.csv', text },
      { steps: 1e5 },
      'not-mixed',
      /No run visited/,
    );
    assert.equal(report.distribution.at(-1).high, 1);
  });

  it('sees runs that settle in different wells', async () => {
    const text = `dtmc
      var side : bool = chance(0.5)
      var noise : 0..9 = 0
      event shake { noise = pick(0..9); if chance(1e-12) { side = not side } }
      reward level = side + noise`;
    for (const runs of [8, 32])
      await assertWarns(text, { steps: 1e4, runs, ...UNLISTED }, 'not-mixed', /runs disagree/);
  });

  it('finds the other well of a cold lattice, which no run enters', async () => {
    const signed = example('ising').replace('abs(sum(s))', 'sum(s)');
    for (const [command, code] of [
      ['simulate', 'not-mixed'],
      ['regenerative', 'few-cycles'],
    ]) {
      const options = { set: ['n=8', 'beta=0.8'], steps: 3e5, seed: 1 };
      const report = await run(command, signed, options);
      assert.deepEqual(codesOf(report), [code]);
      assert.match(report.diagnostics[0].message, /states that hold it/);
    }
    const warm = await run('simulate', signed, { set: ['n=8', 'beta=0.2'], steps: 3e5, seed: 1 });
    assert.deepEqual(codesOf(warm), []);
  });

  it('sees an unstable queue grow', async () => {
    await assertWarns(
      example('open-queue').replace('0.75', '1.2'),
      { steps: 1e5, ...UNLISTED },
      'not-mixed',
      /rising.*unstable/,
    );
  });

  it('sees that a busy queue needs a longer run', async () => {
    for (const seed of [1, 2, 3]) {
      const report = await run('simulate', example('open-queue').replace('0.75', '0.99'), {
        steps: 2e4,
        seed,
        ...UNLISTED,
      });
      assert.ok(codesOf(report).some((code) => ['short-run', 'not-mixed'].includes(code)));
    }
  });

  it('sees the initial state in many runs, and suggests a burn-in that cures it', async () => {
    const text = 'dtmc\nstates a, b\nmatrix {\n 0.9 0.1\n 0.1 0.9\n}\nreward second = state == b';
    const report = await assertWarns(text, { steps: 200, runs: 2000 }, 'not-mixed', /--burn-in 18 /);
    // The distance after n steps is 0.8^n / 2.
    assert.equal(report.simulation.suggestedBurnIn, 18);
    assert.deepEqual(
      codesOf(await run('simulate', text, { steps: 240, burnIn: 40, runs: 2000, seed: 1 })),
      [],
    );
  });

  it('says that a run shows only one closed class', async () => {
    await assertWarns(
      'dtmc\ns -> a : 1/2\ns -> b : 1/2\na -> a : 1\nb -> b : 1',
      { steps: 1000 },
      'not-mixed',
      /2 closed classes/,
    );
  });

  it('says that steps end where a CTMC is absorbed, and by default runs it by time', async () => {
    const text = 'ctmc\nup -> down : 1\nreward out = state == down';
    await assertWarns(text, { steps: 1000 }, 'not-mixed', /no way out/);
    const report = await run('simulate', text, { seed: 1 });
    assert.ok(report.options.time > 0 && report.rewards[0].value > 0.999);
  });

  it('does not trust a few steps, a few events or none', async () => {
    await assertWarns(example('weather'), { steps: 10, runs: 100 }, 'short-run', /too short/);
    await assertWarns(
      example('two-components'),
      { steps: 1e4, set: 'lambda=1e-3' },
      'short-run',
      /'unavailable' moved too seldom/,
    );
    const never = await assertWarns(
      example('two-components'),
      { steps: 1e4, set: 'lambda=1e-9' },
      'short-run',
      /never changed/,
    );
    assert.ok(rewardOf(never, 'unavailable').high > 1.9e-18);
    const flood = await assertWarns(
      `${example('open-queue')}\nreward flood = n > 200`,
      { steps: 1e5, ...UNLISTED },
      'short-run',
      /never changed/,
    );
    assert.equal(rewardOf(flood, 'flood').high, 1);
  });

  it('leaves room for a step that was never taken', async () => {
    const text = 'dtmc\na -> b : 1 - 1e-6\na -> a : 1e-6\nb -> a : 1\nreward first = state == a';
    const { rewards, distribution } = await run('simulate', text, { steps: 6400, seed: 1 });
    for (const estimate of [rewards[0], distribution[0]]) assertCovers(estimate, 1 / (2 - 1e-6));
  });

  it('bounds what short runs never met by the number of runs', async () => {
    const text = 'ctmc\nup -> down : 1e-7\nreward out = state == down';
    const { rewards, simulation } = await run('simulate', text, { time: 10, runs: 1000, seed: 1 });
    assertCovers(rewards[0], 5e-7);
    assertCovers(simulation.finalRewards[0], 1e-6);
    assert.ok(rewards[0].high < 0.01);
    await assertWarns(text, { time: 3e4, runs: 1000 }, 'short-run', /Fewer than 20 runs/);
  });

  it('seldom cries wolf', async () => {
    let alarms = 0;
    for (let seed = 1; seed <= 60; seed++) {
      const report = await run('simulate', example('generator'), {
        steps: 5000,
        burnIn: 20,
        runs: [1, 4, 16][seed % 3],
        seed,
      });
      alarms += report.diagnostics.length;
    }
    assert.ok(alarms <= 1, `${alarms} alarms`);
  });

  it('has nothing against a periodic chain or a constant reward', async () => {
    const report = await run(
      'simulate',
      'dtmc\na -> b : 1\nb -> a : 1\nreward half = state == a\nreward seven = 7',
      { steps: 10_001, seed: 1 },
    );
    assert.deepEqual(codesOf(report), ['periodic']);
    assert.deepEqual(rewardOf(report, 'seven'), { name: 'seven', value: 7, low: 7, high: 7, exact: 7 });
  });
});
