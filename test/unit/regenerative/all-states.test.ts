import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FOUR_COMPONENTS, PAPER_MODELS } from '../../support/coverage';
import { assertClose, attempt, codesOf, example, rewardOf, ROOT, run } from '../../support/run';
import { assertCovers, CONFIDENCE } from '../../support/statistics';

const fixture = (path) => readFileSync(join(ROOT, 'test/fixtures', path), 'utf8');
const EXPECTED = JSON.parse(fixture('expected-examples.json'));
const SURE = { confidence: CONFIDENCE, seed: 1 };

describe('regenerative, on listed chains', () => {
  const listed = Object.keys(EXPECTED).filter((name) => EXPECTED[name].distribution);
  for (const estimator of ['vasd', 'bootstrap', 'classic']) {
    it(`${estimator} finds the law and the rewards of every listed example`, async () => {
      assert.equal(listed.length, 7);
      for (const name of listed) {
        const report = await run('regenerative', example(name), { estimator, steps: 2e5, ...SURE });
        assert.ok(!codesOf(report).includes('few-cycles'), name);
        EXPECTED[name].distribution.forEach((exact, state) => {
          assertCovers(report.distribution[state], exact);
          assertClose(report.distribution[state].value, exact, 0.1);
        });
        for (const [reward, exact] of Object.entries(EXPECTED[name].rewards ?? {}))
          assertCovers(rewardOf(report, reward), exact);
      }
    });
  }

  // Two counts of a rare thing differ by less than five standard deviations of their difference.
  const assertAlike = (count, printed) =>
    assert.ok(Math.abs(count - printed) < 5 * Math.sqrt(3 * printed), `${count} cycles, not ${printed}`);

  it("reproduces Nasroallah's table 1", async () => {
    const printed = [
      [47673, 52500, 4827],
      [51975, 52500, 525],
      [52452, 52500, 48],
    ];
    for (const [row, model] of PAPER_MODELS.slice(0, 3).entries()) {
      const { distribution } = await run('regenerative', example(model.file), { ...model.options, ...SURE });
      for (const state of distribution) assertCovers(state, model.exact(state));
      assert.ok(Math.abs(distribution[1].cycles - printed[row][1]) <= 1);
      assertAlike(distribution[2].cycles, printed[row][2]);
      assertAlike(52500 - distribution[0].cycles, 52500 - printed[row][0]);
    }
  });

  it("reproduces Nasroallah's table 2, by VASD and by BVASD", async () => {
    const printed = {
      vasd: { steps: 200_000, byFailures: [30537, 19075, 11454, 5926, 737] },
      bootstrap: { steps: 30_000, byFailures: [4485, 2849, 1731, 901, 131] },
    };
    for (const [estimator, { steps, byFailures }] of Object.entries(printed)) {
      const { distribution } = await run('regenerative', example('four-components'), {
        estimator,
        steps,
        ...SURE,
      });
      assert.equal(distribution.length, 16);
      for (const state of distribution) {
        assertCovers(state, FOUR_COMPONENTS.exact(state));
        assertAlike(state.cycles, byFailures[state.state.split('true').length - 1]);
      }
    }
  });

  it('gives bootstrap deviations that match the spread of a binomial count', async () => {
    const report = await run('regenerative', example('two-components'), {
      resamples: 2000,
      steps: 2e5,
      seed: 1,
    });
    const { value, cycles, bootstrap } = report.distribution[2];
    // Each of 100,000 visits to one_up leads down with chance 1/11, and a cycle's time falls when it does.
    const deviation = value * Math.sqrt(10 / 11 / cycles) * (1 + 4 / 61);
    assertClose(bootstrap.deviation, deviation, 0.25);
    assertClose(bootstrap.mean, value, 0.002);
    assertClose(rewardOf(report, 'unavailable').bootstrap.deviation, deviation, 0.25);
    assert.equal(
      report.regeneration.pictures.bootstrap[0].histogram.counts.reduce((a, b) => a + b),
      2000,
    );
  });

  it('loses no cycle where tasks are stitched', async () => {
    const { distribution, regeneration } = await run('regenerative', example('four-components'), {
      steps: 7e6,
      ...SURE,
    });
    assert.ok(regeneration.steps >= 7e6 && regeneration.steps < 7e6 + 1000);
    assert.equal(
      distribution.reduce((sum, { cycles }) => sum + cycles, 0),
      regeneration.steps - 15,
    );
    assertClose(
      distribution.reduce((sum, { value }) => sum + value, 0),
      1,
    );
    for (const state of distribution) assertCovers(state, FOUR_COMPONENTS.exact(state));
  });

  it('makes exactly the cycles asked for, at the state asked for', async () => {
    const report = await run('regenerative', example('weather'), { cycles: 12345, state: 'rain', seed: 1 });
    assert.equal(report.regeneration.cycles, 12345);
    assert.equal(report.distribution[2].cycles, 12345);
    const { states, visits } = report.regeneration.pictures.path;
    assert.equal(states[visits[0]], 'rain');
  });

  it('keeps short stays beside stays 1e15 times as long', async () => {
    const text =
      'ctmc\nidle -> a : 1e-15\na -> b : 1\na -> idle : 1\nb -> idle : 1\nreward busy = state != idle\nreward free = state == idle';
    const report = await run('regenerative', text, { steps: 1e6, ...SURE });
    assert.deepEqual(codesOf(report), []);
    assertCovers(report.distribution[1], 0.5e-15);
    assertCovers(report.distribution[2], 0.5e-15);
    assertCovers(rewardOf(report, 'busy'), 1e-15);
    assertClose(rewardOf(report, 'busy').value, 1e-15, 0.01);
  });

  it('bounds a state that it never saw, and the rewards that it could change', async () => {
    const report = await run('regenerative', example('two-components'), {
      set: 'lambda=1e-9',
      steps: 1e4,
      seed: 1,
    });
    assert.ok(codesOf(report).includes('few-cycles'));
    for (const estimate of [report.distribution[2], rewardOf(report, 'unavailable')]) {
      assert.equal(estimate.value, 0);
      assertCovers(estimate, 2e-18 / (1 + 2e-9));
      assert.ok(estimate.high < 3e-18);
    }
    assertCovers(report.distribution[1], 2e-9 / (1 + 2e-9));
  });

  it('allows for a trap that it never entered, as simulate does', async () => {
    const text =
      'dtmc\nstates a, b, trap\nmatrix {\n rest 0.5 1e-8\n 0.5 rest 0\n 1e-10 0 rest\n}\nreward away = state != a';
    for (const command of ['regenerative', 'simulate']) {
      const { rewards, distribution } = await run(command, text, { steps: 1e4, ...SURE });
      assert.equal(distribution[2].value, 0);
      assertCovers(rewards[0], 51 / 52);
      assertCovers(distribution[0], 1 / 52);
    }
  });

  it('keeps the law of a chain whose cycles outlast the lanes they are drawn in', async () => {
    // Most cycles are one step, and one in 2,000 goes on for about 20,000.
    const text = 'dtmc\nstates home, away\nmatrix {\n rest 5e-4\n 5e-5 rest\n}';
    const report = await run('regenerative', text, { steps: 3e7, state: 'home', ...SURE });
    assertCovers(report.distribution[0], 1 / 11);
    assertClose(report.distribution[0].high, 1 / 11, 0.5);
  });

  it('does not take a state that comes in one burst for a common one', async () => {
    const text = 'dtmc\nstates calm, storm\nmatrix {\n rest 1e-5\n 1e-3 rest\n}';
    const report = await run('regenerative', text, { steps: 2e5, state: 'calm', seed: 2 });
    assert.ok(report.distribution[1].cycles > 100 && report.distribution[1].value < 0.1);
    assert.ok(codesOf(report).includes('few-cycles'));
  });

  it('gives each hard case its law, a warning or a refusal', async () => {
    let answered = 0;
    for (const [name, { stationary, unique }] of Object.entries(
      JSON.parse(fixture('hard-cases/expected.json')),
    )) {
      const { report, status } = await attempt(
        'regenerative',
        { name, text: fixture(`hard-cases/${name}`) },
        { steps: 2e5, ...SURE },
      );
      if (unique === false) assert.deepEqual([status, codesOf(report).at(-1)], [1, 'reducible'], name);
      if (status !== 0 || !stationary) continue;
      answered++;
      const misses = stationary.some((exact, state) => {
        const { low, high } = report.distribution[state];
        return exact < low * (1 - 1e-11) || exact > high * (1 + 1e-11);
      });
      assert.ok(!misses, `${name}: ${JSON.stringify(report.distribution)}`);
    }
    assert.ok(answered >= 8);
  });

  it('runs until the rewards are as tight as asked', async () => {
    const report = await run('regenerative', example('two-components'), { precision: 0.003, seed: 1 });
    for (const { value, low, high } of report.rewards) assert.ok((high - low) / 2 <= 0.003 * value);
  });

  it('refuses options that do not fit', async () => {
    for (const options of [
      { steps: 10, cycles: 10 },
      { steps: 10, precision: 0.1 },
      { estimator: 'vasd', split: 0.5 },
      { estimator: 'classic', resamples: 10 },
      { estimator: 'bootstrap', until: 'wet' },
      { estimator: 'classic', failures: 'sun->rain' },
      { state: 'snow' },
      { resamples: 1e9 },
    ]) {
      assert.equal(
        (await attempt('regenerative', example('weather'), options)).status,
        2,
        JSON.stringify(options),
      );
    }
    const { report } = await attempt('regenerative', 'dtmc\na -> b : 1\nb -> c : 1\nc -> b : 1', {
      state: 'a',
    });
    assert.match(report.diagnostics.at(-1).message, /transient/);
  });
});
