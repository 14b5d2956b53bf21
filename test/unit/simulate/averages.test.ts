import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertClose, attempt, codesOf, example, rewardOf, ROOT, run } from '../../support/run';
import { assertCovers, CONFIDENCE, fitsLaw } from '../../support/statistics';

const EXPECTED = JSON.parse(readFileSync(join(ROOT, 'test/fixtures/expected-examples.json'), 'utf8'));
const SURE = { confidence: CONFIDENCE, seed: 1 };
const UNLISTED = { limit: 'listedStates=1' };
const SWITCH = {
  listed: 'ctmc\noff -> on : 2\non -> off : 1\nreward lit = state == on',
  events: 'ctmc\nvar x : bool = false\nevent flip rate if x then 1 else 2 { x = not x }\nreward lit = x',
};

describe('simulate: time averages', () => {
  for (const [key, { rewards = {}, distribution = [], states }] of Object.entries(EXPECTED).filter(
    ([, expected]) => expected.states,
  )) {
    it(`finds the long run of ${key}`, async () => {
      const [name, set] = key.split(/\s*--set\s*/);
      const isEvents = /^var /m.test(example(name));
      for (const walker of !isEvents ? [{}] : states === 'inf' ? [UNLISTED] : [{}, UNLISTED]) {
        const report = await run('simulate', example(name), {
          steps: 4e5,
          burnIn: 1000,
          set,
          ...walker,
          ...SURE,
        });
        assert.deepEqual(codesOf(report), []);
        assert.equal(report.distribution?.length, walker === UNLISTED ? undefined : states);
        distribution.forEach((exact, state) => assertCovers(report.distribution[state], exact));
        for (const [reward, exact] of Object.entries(rewards)) {
          assertCovers(rewardOf(report, reward), exact);
          assertClose(rewardOf(report, reward).value, exact, 0.25);
        }
      }
    });
  }

  for (const [walker, text] of Object.entries(SWITCH)) {
    for (const method of ['jump', 'uniformized']) {
      it(`follows a two-state CTMC in time (${walker}, ${method})`, async () => {
        const [time, runs] = [0.4, 20_000];
        const report = await run('simulate', text, { time, runs, method, ...UNLISTED, ...SURE });
        const lit = (2 / 3) * (1 - Math.exp(-3 * time));
        const integral = (2 / 3) * time - lit / 3;
        assertCovers(report.simulation.finalRewards[0], lit);
        assertCovers(report.simulation.accumulated[0], integral);
        assertCovers(report.rewards[0], integral / time);
        assertClose(report.simulation.steps / runs, method === 'jump' ? 2 * time - integral : 2 * time, 0.05);
        if (walker === 'listed') assertCovers(report.distribution[1], integral / time);
      });
    }

    it(`measures autocorrelation, spectrum and effective samples (${walker})`, async () => {
      const time = 1e5;
      const { simulation } = await run('simulate', text, { time, runs: 4, ...UNLISTED, seed: 1 });
      const [{ x, y }] = simulation.autocorrelation;
      for (let lag = 0; lag < 10; lag++) assert.ok(Math.abs(y[lag] - Math.exp(-3 * x[lag])) < 0.04);
      // The spectrum of a telegraph signal is a Lorentzian; sampling folds its tail back in.
      const [spectrum] = simulation.spectrum;
      const ratio = Math.exp(-3 * x[1]);
      for (const at of [0, 16, 64]) {
        const expected =
          ((2 / 9) * x[1] * (1 - ratio ** 2)) /
          (1 - 2 * ratio * Math.cos(2 * Math.PI * spectrum.x[at] * x[1]) + ratio ** 2);
        assertClose(spectrum.y[at], expected, 0.3);
      }
      assert.ok(Math.abs(Math.log(simulation.effectiveSamples[0].value / ((4 * time * 3) / 2))) < 1.3);
    });
  }

  it('draws the final state from the law after n steps, and from the initial law', async () => {
    const runs = 50_000;
    const text = example('weather').replace('reward', 'initial { sun: 0.25, rain: 0.75 }\nreward');
    const counts = (await run('simulate', text, { steps: 1, runs, seed: 1 })).final.map(({ value }) =>
      Math.round(value * runs),
    );
    assert.ok(fitsLaw(counts, [1 / 8, 3 / 8, 1 / 2]));
    assert.ok(!fitsLaw(counts, [1 / 8 + 0.01, 3 / 8 - 0.01, 1 / 2]));
  });

  it('leaves the burn-in out, exactly', async () => {
    const text = 'dtmc\n1 -> 2 : 1\n2 -> 3 : 1\n3 -> 4 : 1\n4 -> 4 : 1\nreward level = state';
    const report = await run('simulate', text, { steps: 5, burnIn: 2, runs: 3, seed: 1 });
    report.distribution.forEach(({ value }, state) => assertClose(value, [0, 0, 1 / 3, 2 / 3][state]));
    assert.equal(report.simulation.accumulated[0].value, 11);
  });

  it('gives intervals that cover as often as they claim', async () => {
    for (const runs of [1, 64]) {
      const covered = [0, 0];
      for (let seed = 1; seed <= 150; seed++) {
        const report = await run('simulate', SWITCH.listed, {
          steps: 6400 / runs + 10,
          burnIn: 10,
          runs,
          confidence: 0.6,
          seed,
        });
        [report.rewards[0], report.distribution[1]].forEach(
          ({ low, high }, i) => (covered[i] += Number(low <= 2 / 3 && 2 / 3 <= high)),
        );
      }
      for (const count of covered) assert.ok(fitsLaw([count, 150 - count], [0.6, 0.4]), `${count} of 150`);
    }
  });

  it('runs until the rewards are as tight as asked', async () => {
    const [{ value, low, high }] = (
      await run('simulate', example('weather'), { precision: 0.002, steps: 1e4, burnIn: 20, seed: 1 })
    ).rewards;
    assert.ok((high - low) / 2 <= 0.002 * value);
  });

  it('draws a lattice as a lattice and a graph as a graph', async () => {
    for (const [name, n, view] of [
      ['ising', 8, 'lattice'],
      ['dags', 4, 'graph'],
    ]) {
      const { simulation } = await run('simulate', example(name), { set: `n=${n}`, steps: 1000, seed: 1 });
      const [{ cells, ...picture }] = simulation.pictures.configurations;
      assert.deepEqual([picture.view, picture.rows, cells.length], [view, n, n * n]);
      const ones = cells.replaceAll('0', '').length / (view === 'graph' ? 1 : n * n);
      if (view === 'graph') assert.equal(simulation.finalRewards[0].value, ones);
    }
  });

  it('refuses options that do not fit', async () => {
    for (const options of [
      { steps: 10, time: 10 },
      { method: 'uniformized' },
      { time: 1.5 },
      { steps: 10, burnIn: 10 },
      { burnIn: 0.5 },
      { until: 'wet', burnIn: 1 },
      { until: 'dry' },
      { precision: 0.1, runs: 5 },
      { precision: 0.1, trace: 'path.csv' },
    ]) {
      assert.equal(
        (await attempt('simulate', example('weather'), options)).status,
        2,
        JSON.stringify(options),
      );
    }
  });
});
