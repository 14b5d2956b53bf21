import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { perfect } from '../../../core/methods/perfect';
import { addTime, emptyTimes, meanTime } from '../../../core/methods/perfect/time-tally';
import { keyFromSeed } from '../../../core/random/key';
import { Stream } from '../../../core/random/stream';
import { unattended } from '../../../core/work';
import { chainOf, randomMatrix, stationaryOf, textOf } from '../../support/random-chains';
import { assertClose, attempt, codesOf, example, rewardOf, ROOT, run } from '../../support/run';
import { assertCovers, CONFIDENCE, fitsLaw } from '../../support/statistics';

const fixture = (name) => readFileSync(join(ROOT, 'test', 'fixtures', name), 'utf8');
const sample = (model, options = {}) =>
  run('perfect', model, { seed: 1, samples: 20_000, confidence: CONFIDENCE, ...options });
const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

/** M/M/1 at load 1/2 with room for `size - 1`; `order` is how the states are listed. */
function queue(size, order = (i) => i) {
  const moves = lines(size - 1, (i) => `${i} -> ${i + 1} : 1\n${i + 1} -> ${i} : 2`);
  return `ctmc\nstates ${lines(size, order).replaceAll('\n', ', ')}\n${moves}\nreward empty = state == 0\n`;
}

async function assertRefused(model, options, status, code, pattern) {
  const result = await attempt('perfect', model, { seed: 1, ...options });
  const refusal = result.report.diagnostics.find(({ severity }) => severity === 'error');
  assert.deepEqual([result.status, refusal?.code], [status, code]);
  assert.match(refusal.message, pattern);
  assert.equal(result.report.distribution, undefined);
}

describe('perfect, on listed chains', () => {
  const expected = JSON.parse(fixture('expected-examples.json'));
  const coins = ['coin-constants', 'coin-permutations', 'coin-mixed'];
  for (const name of ['weather', 'generator', 'two-components', 'forward-trap', ...coins]) {
    it(`gives the long-run values of ${name}`, async () => {
      const report = await sample(example(name));
      const { distribution, rewards = {} } = expected[name];
      distribution.forEach((truth, state) => assertCovers(report.distribution[state], truth));
      for (const [reward, truth] of Object.entries(rewards)) assertCovers(rewardOf(report, reward), truth);
    });
  }

  it('samples a stiff generator, and gives its rare states an upper bound', async () => {
    const model = { name: 'stiff.csv', text: fixture('hard-cases/stiff-generator.csv') };
    const { distribution } = await sample(model, { samples: 50 });
    assert.deepEqual(
      distribution.map(({ value }) => value),
      [1, 0, 0, 0],
    );
    assert.ok(distribution.every(({ low, high }) => low < high));
  });

  it('keeps a rate that underflows beside the fastest', async () => {
    const model = 'ctmc\nb -> c : 1e300\nc -> b : 1e299\nc -> a : 1e298\na -> b : 1e-300';
    const { distribution } = await sample(model, { coupling: 'alias', samples: 100 });
    assert.deepEqual(distribution.at(-1).value, 1);
  });

  it('gives one report for one seed, and another for another', async () => {
    const reports = await Promise.all([1, 1, 2].map((seed) => sample(example('weather'), { seed })));
    const [first, again, other] = reports.map(({ timing, ...rest }) => rest);
    assert.deepEqual(first, again);
    assert.notDeepEqual(first.distribution, other.distribution);
  });

  it('samples the one state of a chain, and the absorbing state of another', async () => {
    for (const coupling of ['auto', 'inverse', 'doeblin', 'alias', 'independent']) {
      const single = await sample('dtmc\na -> a : 1', { coupling, samples: 20 });
      const absorbed = await sample('ctmc\na -> b : 1', { coupling, samples: 20 });
      assert.deepEqual(
        [...single.distribution, ...absorbed.distribution].map(({ value }) => value),
        [1, 0, 1],
      );
    }
  });

  describe('auto', () => {
    it('needs two trajectories on a queue, however its states are listed', async () => {
      for (const order of [(i) => i, (i) => (i * 37) % 200]) {
        const report = await sample(queue(200, order), { samples: 2000 });
        assert.match(report.method.reason, /monotone, so two trajectories/);
        assertCovers(rewardOf(report, 'empty'), 0.5);
      }
    });

    it('passes over maps that never coalesce, and says so', async () => {
      const cycle =
        'dtmc\nstates a, b, c, d\nmap turn weight 1 = [b, c, d, a]\nmap back weight 1 = [d, a, b, c]';
      const report = await sample(cycle);
      assert.match(report.method.reason, /Never coalescing: maps.*made lazy/);
      report.distribution.forEach((state) => assertCovers(state, 0.25));
    });

    it('is quick on a chain that is periodic but for a rare self-loop', async () => {
      const report = await sample('dtmc\na -> b : 1\nb -> a : 1 - 1e-12\nb -> b : 1e-12');
      assert.ok(report.perfect.longestTime < 100);
      assertCovers(report.distribution[0], 0.5);
    });
  });

  it('samples from the last regeneration, whose time is geometric', async () => {
    const { perfect: stats } = await sample(example('weather'), { coupling: 'doeblin' });
    assert.deepEqual([stats.timeName, stats.bound], ['Time since regeneration', 4]);
    assertCovers(stats.meanTime, 4);
  });

  it('gives the mean coupling time an interval that holds on few samples, and has width on equal ones', () => {
    const random = new Stream(keyFromSeed('times'));
    const intervalOf = (time) => {
      const times = emptyTimes();
      for (let i = 0; i < 5; i++) addTime(times, time());
      return meanTime(times, 0.95);
    };
    const geometric = () => Math.ceil(Math.log(1 - random.uniform()) / Math.log(0.99));
    const misses = Array.from({ length: 2000 }, () => intervalOf(geometric)).filter(
      ({ low, high }) => low > 100 || high < 100,
    );
    // At a true rate of 5%, 150 misses have a chance below 1e-6. Student's interval has about 235.
    assert.ok(misses.length < 150, String(misses.length));
    assert.ok(intervalOf(() => 1).high > 1);
  });

  it('reports coupling times whose mean is the exact one', async () => {
    assertCovers((await sample(example('coin-mixed'), { coupling: 'maps' })).perfect.meanTime, 2);
    const model = textOf(randomMatrix('sparse', 1));
    const { couplings } = await run('coupling', model, { coupling: 'alias', samples: 1 });
    assertCovers((await sample(model, { coupling: 'alias' })).perfect.meanTime, couplings[0].meanTime.value);
  });

  describe('--length', () => {
    it('follows a periodic chain itself, not the lazy one that gave the first state', async () => {
      const { distribution } = await sample('dtmc\na -> b : 1\nb -> c : 1\nc -> a : 1', { length: 3 });
      assert.deepEqual(
        distribution.map(({ state }) => state),
        ['a b c', 'b c a', 'c a b'],
      );
      distribution.forEach((word) => assertCovers(word, 1 / 3));
    });

    it('gives pairs the law of a stationary step', async () => {
      const written = randomMatrix('dense', 5);
      const { distribution } = await sample(textOf(written), { length: 2 });
      const law = stationaryOf(written).flatMap((p, from) => written.matrix[from].map((step) => p * step));
      assert.ok(
        fitsLaw(
          distribution.map(({ value }) => Math.round(value * 20_000)),
          law,
        ),
      );
    });

    it('spaces the states of a ctmc by --every', async () => {
      const model = 'ctmc\nup -> down : 1\ndown -> up : 3\nreward working = state == up';
      const report = await sample(model, { length: 2, every: 0.2 });
      assert.equal(report.distribution[0].state, 'up up');
      assertCovers(report.distribution[0], 0.75 * (0.75 + 0.25 * Math.exp(-0.8)));
      assertCovers(rewardOf(report, 'working'), 0.75);
    });

    it('sizes the default run by the jumps that a stationary path makes', async () => {
      const model = 'ctmc\nstart -> a : 1\na -> b : 1e5\nb -> a : 1e5';
      const report = await run('perfect', model, { length: 2, seed: 1 });
      assert.ok(report.perfect.samples <= 200);
    });

    it('drops the distribution, with a warning, when the words are too many to count', async () => {
      const report = await sample(example('weather'), { length: 20, samples: 500, limit: 'tallyCells=1000' });
      assert.deepEqual([report.distribution, codesOf(report)], [undefined, ['limit']]);
      assertCovers(rewardOf(report, 'wet'), expected.weather.rewards.wet);
    });
  });

  describe('--stop-on', () => {
    it('reports that reward alone, from a shorter past', async () => {
      const model = `${queue(60)}reward long = state >= 55\n`;
      const [whole, early] = await Promise.all(
        [undefined, 'long'].map((stopOn) => sample(model, { stopOn })),
      );
      assert.deepEqual([early.distribution, early.rewards.map(({ name }) => name)], [undefined, ['long']]);
      assert.ok(early.perfect.meanTime.high < whole.perfect.meanTime.low / 2);
    });

    it('is not fooled by extreme states that agree while those between them do not', async () => {
      const model = `${queue(5)}reward ends = state == 0 or state == 4\n`;
      for (const coupling of ['inverse', 'alias', 'independent'])
        assertCovers(rewardOf(await sample(model, { coupling, stopOn: 'ends' }), 'ends'), 17 / 31);
    });
  });

  it('writes every sample, and they are the ones counted', async () => {
    const { report, files } = await attempt('perfect', example('weather'), {
      samples: 999,
      samplesOut: 'x.csv',
    });
    const [header, ...rows] = files.get('x.csv').trimEnd().split('\n');
    assert.deepEqual([header, rows.length, rows.at(-1).split(',')[0]], ['sample,state,wet', 999, '999']);
    assert.equal(rows.filter((row) => row.endsWith(',rain,1')).length / 999, report.distribution[2].value);
  });

  it('counts short cycles in bulk just as it does one by one', async () => {
    const [inBulk, oneByOne] = await Promise.all(
      [undefined, 'x.csv'].map((samplesOut) =>
        sample(example('weather'), { coupling: 'doeblin', samplesOut }),
      ),
    );
    assert.deepEqual(inBulk.distribution, oneByOne.distribution);
    assert.deepEqual(inBulk.rewards, oneByOne.rewards);
    assert.deepEqual(inBulk.perfect.pictures, oneByOne.perfect.pictures);
    assertClose(inBulk.perfect.meanTime.high, oneByOne.perfect.meanTime.high);
  });

  it('runs until --precision is met', async () => {
    const { value, low, high } = rewardOf(
      await run('perfect', example('weather'), { precision: 0.005, seed: 1 }),
      'wet',
    );
    assert.ok((high - low) / 2 <= 0.005 * value && (high - low) / 2 > 0.004 * value);
  });

  it('allows for a costly state that no sample reached', async () => {
    const model =
      'dtmc\nok -> ok : 1 - 1e-7\nok -> lost : 1e-7\nlost -> ok : 1\nreward cost = { ok: 1, lost: 1e9 }';
    const report = await run('perfect', model, { samples: 1000, seed: 1 });
    assert.equal(rewardOf(report, 'cost').value, 1);
    assertCovers(rewardOf(report, 'cost'), 101);
    assert.ok(codesOf(report).includes('unseen-values'));
  });

  describe('a stopped run', () => {
    const chain = chainOf(randomMatrix('sparse', 0));
    const options = { coupling: 'alias', samples: 1e5, length: 1, confidence: 0.95 };
    const stoppedAfter = (checks) => {
      const plan = perfect.plan(chain, options, { ...unattended(), key: keyFromSeed('1') });
      plan.merge(perfect.createRunner(plan.shared)(0, { shouldStop: () => checks-- <= 0 }));
      return plan.findings('stopped');
    };

    it('reports the first samples, and says that they are not exact', () => {
      const { perfect: stats, method } = stoppedAfter(1);
      assert.ok(stats.samples > 0 && stats.samples < 1e4);
      assert.match(method.reason, /not an exact sample/);
    });

    it('is refused if it has no sample', () =>
      assert.throws(() => stoppedAfter(0), /before the first sample/));

    it('is marked when the time runs out', async () => {
      const report = await run('perfect', example('weather'), { samples: 1e12, timeout: 1 });
      assert.equal(report.stopped, true);
    });
  });

  describe('refuses', () => {
    it('maps that never coalesce, naming two states', () =>
      assertRefused(
        example('coin-permutations'),
        { coupling: 'maps' },
        1,
        'no-coalescence',
        /heads and tails/,
      ));

    it('an inverse rule that never coalesces', () => {
      const model = 'dtmc\nmatrix {\n1/2 0 1/2 0\n0 1/2 0 1/2\n0 1/2 1/2 0\n1/2 0 0 1/2\n}';
      return assertRefused(
        model,
        { coupling: 'inverse' },
        1,
        'no-coalescence',
        /inverse rule.*can never meet/,
      );
    });

    it('several closed classes', () =>
      assertRefused('dtmc\na -> a : 1\nb -> b : 1', {}, 1, 'reducible', /2 closed classes/));

    it('a chain too stiff to couple, with the cause and the limit', async () => {
      for (const name of ['two-wells.csv', 'nearly-decomposable.csv']) {
        const model = { name, text: fixture(`hard-cases/${name}`) };
        await assertRefused(model, { limit: 'couplingWork=1e7' }, 3, 'limit', /stiff.*couplingWork/);
      }
    });

    it('a chain near the limit, even if one trial run ends by luck', async () => {
      const model = 'dtmc\na -> b : 1e-7\na -> a : 1 - 1e-7\nb -> a : 1e-7\nb -> b : 1 - 1e-7';
      const options = { coupling: 'alias', samples: 1, limit: 'couplingWork=6.4e7' };
      for (let seed = 0; seed < 12; seed++)
        await assertRefused(model, { ...options, seed }, 3, 'limit', /trial run/);
    });

    it('paths that would make too many jumps', () =>
      assertRefused(example('generator'), { length: 2, every: 1e9 }, 3, 'limit', /jumps; lower --every/));

    it('the whole run when one sample passes the limit', () => {
      const context = { ...unattended(), key: keyFromSeed('1') };
      const options = { coupling: 'alias', samples: 8, length: 1, confidence: 0.95 };
      const slow = chainOf({
        kind: 'dtmc',
        matrix: [
          [1 - 1e-6, 1e-6],
          [1e-6, 1 - 1e-6],
        ],
      });
      const { shared } = perfect.plan(slow, options, context);
      const setup = { ...shared.setup, limits: { ...context.limits, couplingWork: 1000 } };
      const runner = perfect.createRunner({ ...shared, setup });
      assert.throws(() => runner(0, { shouldStop: () => false }), /leaving it out would bias/);
    });

    it('a reward on which trajectories agree at once in some samples, and all but never in the rest', async () => {
      const wells = `dtmc\nstates a0, a1, b0, b1\nreward one = state == a1 or state == b1
        matrix {\nrest 0.5 1e-13 0\n0.5 0.5 0 0\n1e-13 0 rest 0.6\n0 0 0.4 0.6\n}`;
      const options = { stopOn: 'one', coupling: 'inverse', samples: 1, limit: 'couplingWork=1e7' };
      for (let seed = 0; seed < 5; seed++)
        await assertRefused(wells, { ...options, seed }, 3, 'limit', /trial run/);
    });

    it('options that do not apply', async () => {
      const weather = example('weather');
      await assertRefused(weather, { coupling: 'maps' }, 2, 'usage', /lists maps/);
      await assertRefused(weather, { coupling: 'trie' }, 2, 'usage', /a source/);
      await assertRefused(weather, { every: 2, length: 2 }, 2, 'usage', /ctmc only/);
      await assertRefused(weather, { stopOn: 'wets' }, 2, 'usage', /Did you mean 'wet'/);
      await assertRefused(weather, { stopOn: 'wet', length: 2 }, 2, 'usage', /no --length/);
      await assertRefused(weather, { samples: 5, precision: 0.1 }, 2, 'usage', /not both/);
    });
  });

  describe('diagrams', () => {
    it('show the first samples of the run, whose last attempt alone coalesces', async () => {
      for (const coupling of ['alias', 'inverse', 'independent', 'doeblin']) {
        const options = { coupling, seed: 3, samples: 100, samplesOut: 'x.csv' };
        const { report, files } = await attempt('perfect', example('weather'), options);
        const written = files.get('x.csv').split('\n').slice(1);
        assert.equal(report.perfect.pictures.diagrams.length, 6);
        report.perfect.pictures.diagrams.forEach(({ states, steps, attempts, sample: sampled }, i) => {
          const endsFrom = (horizon) =>
            new Set(
              states.map((_, s) => states[steps.slice(-horizon).reduce((at, { image }) => image[at], s)]),
            );
          assert.deepEqual([...endsFrom(attempts.at(-1))], [sampled]);
          assert.ok(attempts.slice(0, -1).every((horizon) => endsFrom(horizon).size > 1));
          assert.equal(written[i].split(',')[1], sampled);
        });
      }
    });

    it('summarise a large chain, from all its states down to the sampled one', async () => {
      for (const coupling of ['alias', 'inverse']) {
        const [diagram] = (await sample(queue(500), { coupling, samples: 5 })).perfect.pictures.diagrams;
        const { survivors, times, trajectories } = diagram;
        assert.deepEqual([survivors[0], survivors.at(-1), times.at(-1)], [500, 1, 0]);
        assert.ok(trajectories.every((lane) => String(lane.at(-1)) === diagram.sample));
        assert.ok(JSON.stringify(diagram).length < 30_000);
      }
    });
  });
});
