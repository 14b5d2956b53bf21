import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { allWords } from '../../support/random-sources';
import { assertClose, attempt, example, rewardOf, ROOT, run } from '../../support/run';
import { assertCovers, CONFIDENCE, fitsLaw } from '../../support/statistics';

const expected = JSON.parse(readFileSync(join(ROOT, 'test', 'fixtures', 'expected-examples.json'), 'utf8'));
const source = (...lines) => ['source', 'alphabet 0, 1', ...lines, 'reward ones = past(1)'].join('\n');
const sample = (model, options = {}) =>
  run('perfect', model, { seed: 1, samples: 20_000, confidence: CONFIDENCE, ...options });

/** The share of zeros in a renewal process that ends a run of k ones with probability `hazard(k)`. */
function zeros(hazard) {
  let cycle = 0;
  for (let k = 0, survival = 1; survival > 1e-17; survival *= 1 - hazard(k++)) cycle += survival;
  return 1 / cycle;
}

async function assertRefused(model, options, status, code, pattern, command = 'perfect') {
  const result = await attempt(command, model, options);
  const refusal = result.report.diagnostics.find(({ severity }) => severity === 'error');
  assert.deepEqual([result.status, refusal?.code], [status, code]);
  assert.match(refusal.message, pattern);
}

describe('perfect, on sources', () => {
  for (const [name, ...otherRules] of [
    ['context-tree', 'regeneration'],
    ['renewal'],
    ['autoregression', 'regeneration', 'envelope'],
  ]) {
    for (const coupling of ['auto', 'trie', ...otherRules]) {
      it(`gives the values of ${name} by ${coupling}`, async () => {
        const report = await sample(example(name), { coupling });
        for (const [reward, truth] of Object.entries(expected[name].rewards))
          assertCovers(rewardOf(report, reward), truth);
      });
    }
  }

  it('samples renewal processes whose hazard rises, falls, swings or has k on both sides of a ratio', async () => {
    const hazards = {
      'k / (k + 1)': (k) => k / (k + 1),
      '0.1 + 0.8 / sqrt(k + 1)': (k) => 0.1 + 0.8 / Math.sqrt(k + 1),
      '2^k / (2^k + 1)': (k) => 2 ** k / (2 ** k + 1),
      '0.5 + 0.4 * (-1)^k / sqrt(k + 1)': (k) => 0.5 + (0.4 * (-1) ** k) / Math.sqrt(k + 1),
    };
    for (const [text, hazard] of Object.entries(hazards)) {
      const ones = await sample(source(`context 0 1^k for k in 0..inf : ${text}, rest`), { samples: 5000 });
      const mirrored = await sample(source(`context 1 0^k for k in 0..inf : rest, ${text}`), {
        samples: 5000,
      });
      assertCovers(ones.distribution[0], zeros(hazard));
      assertCovers(mirrored.distribution[1], zeros(hazard));
    }
  });

  it('samples families that grow by several symbols', async () => {
    const model = source(
      'context 0 1^(2*k) for k in 0..inf : 0.2 + 0.7 / (k + 1), rest',
      'context 0 1^(4*k+1) for k in 0..inf : 0.2 - 0.2 / sqrt(k + 1), rest',
      'context 0 1^(4*k-1) for k in 1..inf : 0.2, rest',
    );
    const hazard = (run) =>
      run % 2 === 0 ? 0.2 + 0.7 / (run / 2 + 1) : run % 4 === 1 ? 0.2 - 0.2 / Math.sqrt((run + 3) / 4) : 0.2;
    assertCovers((await sample(model)).distribution[0], zeros(hazard));
  });

  it('samples runs that are longer than the first reach of a trie', async () => {
    const model = source('context 0 : 0, 1', 'context 0 1^k for k in 1..inf : k / (50 * k + 5000), rest');
    const report = await sample(`${model}\nreward long = all(past(i) == 1 for i in 1..70)`, {
      samples: 2000,
    });
    let [survival, cycle, long] = [1, 0, 0];
    for (let k = 0; survival > 1e-17; survival *= 1 - k / (50 * k++ + 5000)) {
      cycle += survival;
      if (k >= 70) long += survival;
    }
    assert.ok(report.perfect.longestTime > 100);
    assertCovers(rewardOf(report, 'long'), long / cycle);
  });

  it('samples trees of depth 100 and 20,000', async () => {
    for (const [depth, least, samples] of [
      [100, 0.01, 1000],
      [20_000, 0.9, 200],
    ]) {
      const hazard = (k) => (k < depth ? least + 0.01 * (k % 3) : 0.5);
      const model = source(
        `context 0 1^k for k in 0..${depth - 1} : ${least} + 0.01 * (k mod 3), rest`,
        `context 1^${depth} : 0.5, 0.5`,
      );

      const report = await sample(model, { coupling: 'trie', samples });
      assert.equal(report.source.depth, depth);
      assertCovers(report.distribution[0], zeros(hazard));
    }
  });

  it('gives long words, in which the renewal model never has two zeros together', async () => {
    const options = { length: 300, samples: 200, seed: 1, confidence: CONFIDENCE };
    const report = await run('perfect', example('renewal'), options);
    assert.ok(report.distribution.every(({ state }) => state.length === 599 && !state.includes('0 0')));
    assertCovers(rewardOf(report, 'zeros'), expected.renewal.rewards.zeros);
  });

  it('evaluates rewards that read far back, or the whole past', async () => {
    const model = `${example('autoregression')}reward old = past(40)\nreward all = discounted(1/2)`;
    const report = await sample(model, { samples: 5000 });
    for (const name of ['old', 'all']) assertCovers(rewardOf(report, name), 0.25);
    const alone = await sample(model, { stopOn: 'double_one' });
    assert.deepEqual([alone.rewards.length, alone.distribution], [1, undefined]);
    assertCovers(alone.rewards[0], expected.autoregression.rewards.double_one);
  });

  it('samples a formula whose tries would be vast', async () => {
    const model = source('next : rest, 0.3 + 0.02 * discounted(0.9)');
    assertCovers(rewardOf(await sample(model, { samples: 5000 }), 'ones'), 0.3 / (1 - 0.18));
    await assertRefused(
      model,
      { coupling: 'trie', limit: 'couplingWork=1e8' },
      3,
      'limit',
      /too large tries/,
    );
  });

  it('takes the envelope for a formula in which many lags count', async () => {
    for (const [formula, mean] of [
      ['0.1 + 0.08 * discounted(0.9)', 0.1 / (1 - 0.72)],
      ['0.2 + 0.02 * sum(past(i) for i in 1..25)', 0.4],
    ]) {
      const report = await sample(source(`next : rest, ${formula}`), { samples: 2000 });
      assert.equal(report.perfect.rule, 'envelope');
      assertCovers(rewardOf(report, 'ones'), mean);
    }
  });

  it('gives words by the envelope that fit the law from solve', async () => {
    const words = allWords(3, 3);
    const isWord = (word) => word.map((symbol, i) => `past(${3 - i}) == ${symbol}`).join(' and ');
    const model = `source\nalphabet 0, 1, 2
      next : 0.1 * past(1) * past(3), rest, 0.05 + (if past(2) == past(1) then 0.4 else 0.1 * (2 - past(3)))\n`;
    const rewards = words.map((word, i) => `reward w${i} = ${isWord(word)}`).join('\n');
    const law = (await run('solve', model + rewards)).rewards.map(({ value }) => value);
    const { distribution } = await sample(model, { coupling: 'envelope', length: 3 });
    const shareOf = (word) => distribution.find(({ state }) => state === word.join(' '))?.value ?? 0;
    assert.ok(
      fitsLaw(
        words.map((word) => Math.round(20_000 * shareOf(word))),
        law,
      ),
    );
  });

  it('works out only the symbols that a formula reads', async () => {
    const seasonal = source('next : rest, 0.1 + 0.2 * past(1) + 0.5 * past(24)');
    assertCovers(rewardOf(await sample(seasonal, { samples: 5000 }), 'ones'), 1 / 3);
    const report = await sample(
      `${source('next : rest, 0.2 + 0.6 * past(25)')}\nreward both = past(1) * past(26)`,
      { samples: 5000 },
    );
    assertCovers(rewardOf(report, 'both'), 0.4);
  });

  it('couples a periodic source as a listed chain, where the trie rule is refused', async () => {
    const model = source('context 0 0 : 0, 1', 'context 1 0 : 1, 0', 'context 1 : 1, 0');
    const { distribution, method } = await sample(model, { length: 3 });
    assert.deepEqual(
      distribution.map(({ state }) => state),
      ['0 0 1', '0 1 0', '1 0 0'],
    );
    distribution.forEach((word) => assertCovers(word, 1 / 3));
    assert.match(method.reason, /listed chain/);
    await assertRefused(model, { coupling: 'trie' }, 1, 'no-coalescence', /period 3/);
  });

  it('refuses the regeneration rule on the renewal model, with the reason', () =>
    assertRefused(
      example('renewal'),
      { coupling: 'regeneration' },
      1,
      'no-coalescence',
      /No symbol can follow every past/,
    ));

  it('refuses a kernel that is not continuous, or has several stationary laws', async () => {
    await assertRefused(
      source('context 0 1^k for k in 0..inf : 0.3 + 0.4 * (k mod 2), rest'),
      {},
      1,
      'not-continuous',
      /1 1 1/,
    );
    await assertRefused(source('next : rest, past(1)'), {}, 1, 'reducible', /2 closed classes/);
    await assertRefused(source('next : rest, discounted(1/2)'), {}, 1, 'reducible', /endless run/);
    await assertRefused(
      source('context 0 1^k for k in 0..inf : 3 / (k + 4), rest'),
      {},
      1,
      'reducible',
      /run of 1/,
    );
    const twoWorlds = `source\nalphabet a, b, c\ncontext c : 0, 0, 1\ncontext b : 1/2, 1/2, 0
      context b a^k for k in 1..inf : 1/2, 1/2, 0\ncontext c a^k for k in 1..inf : 1/2, 1/2, 0`;
    await assertRefused(twoWorlds, { limit: 'couplingWork=1e7' }, 3, 'limit', /more than one stationary law/);
  });

  it('shows tries that are combined and pruned down to the sampled symbol', async () => {
    const options = { coupling: 'trie', samples: 100, seed: 2, samplesOut: 'x.csv' };
    const { report, files } = await attempt('perfect', example('renewal'), options);
    const written = files.get('x.csv').split('\n').slice(1);
    assert.equal(report.source.pictures.traces.length, 4);
    report.source.pictures.traces.forEach(({ steps, symbol }, i) => {
      assert.deepEqual(
        steps.map(({ combined }) => combined[0].label),
        [...steps.slice(1).map(() => undefined), symbol],
      );
      assert.ok(
        steps
          .at(-1)
          .combined.slice(1)
          .every(({ pruned }) => pruned),
      );
      assert.equal(written[i].split(',')[1], String(symbol));
    });
  });

  it('is compared rule by rule by coupling', async () => {
    const { couplings } = await run('coupling', example('renewal'), { samples: 100 });
    assert.deepEqual(
      couplings.map(({ rule, coalesces }) => [rule, coalesces]),
      [
        ['trie', true],
        ['regeneration', false],
      ],
    );
  });
});

describe('a finite source as a chain', () => {
  it('is solved exactly, and estimated from cycles', async () => {
    const solved = await run('solve', example('context-tree'));
    const cycles = await run('regenerative', example('context-tree'), {
      steps: 1e5,
      seed: 1,
      confidence: CONFIDENCE,
    });
    assert.deepEqual(
      solved.distribution.map(({ state }) => state),
      ['0 0 0', '1 0 0', '1 0', '1'],
    );
    for (const [name, truth] of Object.entries(expected['context-tree'].rewards)) {
      assertClose(rewardOf(solved, name).value, truth);
      assertCovers(rewardOf(cycles, name), truth);
    }
  });

  it('splits a context only where the next context, or a reward, depends on more', async () => {
    const contexts = [
      'context 0 : 0.1, 0.9',
      'context 1 1 : 0.2, 0.8',
      'context 0 0 1 : 0.3, 0.7',
      'context 1 0 1 : 0.4, 0.6',
    ];
    const statesOf = async (...more) =>
      (await run('solve', source(...contexts, ...more))).distribution.map(({ state }) => state);
    assert.deepEqual(await statesOf(), ['0 0', '1 0', '0 0 1', '1 0 1', '1 1']);
    assert.equal((await statesOf('reward three = past(1) * past(2) * past(3)')).length, 6);
  });

  it('has 101 states at depth 100', async () => {
    const model = source('context 0 1^k for k in 0..99 : 1 / (k + 2), rest', 'context 1^100 : 1, 0');
    const report = await run('solve', model);
    assert.equal(report.model.states, 101);
    assertClose(
      1 - rewardOf(report, 'ones').value,
      zeros((k) => (k < 100 ? 1 / (k + 2) : 1)),
    );
  });

  it('keeps apart contexts that differ by a tiny probability', async () => {
    const report = await run(
      'solve',
      source('context 0 : rest, 1e-16', 'context 1 : rest, 3e-16') + '\nreward two = past(1) * past(2)',
    );
    assertClose(rewardOf(report, 'two').value, 3e-32);
  });

  it('includes a formula of bounded memory, and no source of unbounded memory', async () => {
    assertClose(
      rewardOf(await run('solve', source('next : rest, 0.1 + 0.3 * past(1) + 0.2 * past(4)')), 'ones').value,
      0.2,
    );
    await assertRefused(example('renewal'), {}, 1, 'unsupported', /no bound/, 'solve');
  });

  it('is refused before its states are listed where long lags make too many', async () => {
    for (const reading of ['past(50)', 'past(1) * past(50)', 'sum(past(i) for i in 1..50) / 50']) {
      const model = source(`next : rest, 0.2 + 0.6 * ${reading}`);
      await assertRefused(model, { limit: 'trieNodes=1e12' }, 3, 'limit', /too many states/, 'solve');
    }
  });
});

describe('simulate, on sources', () => {
  const simulate = (model, options) =>
    run('simulate', model, { seed: 1, confidence: CONFIDENCE, ...options });

  it('is stationary from the first step', async () => {
    const report = await simulate(example('renewal'), { steps: 1, runs: 10_000 });
    for (const estimate of [rewardOf(report, 'zeros'), report.distribution[0], report.final[0]])
      assertCovers(estimate, expected.renewal.rewards.zeros);
  });

  it('averages one long run', async () => {
    const report = await simulate(example('autoregression'), { steps: 2e5, runs: 1 });
    for (const [name, truth] of Object.entries(expected.autoregression.rewards))
      assertCovers(rewardOf(report, name), truth);
  });

  it('times the wait for a symbol', async () => {
    const { hitting } = await simulate(source('next : 0.8, 0.2'), { until: '1', runs: 5000 });
    assertCovers(hitting.time, 4);
  });
});
