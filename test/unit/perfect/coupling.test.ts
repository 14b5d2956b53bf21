import assert from 'node:assert/strict';
import { Couplings } from '../../../core/methods/perfect/listed/couplings';
import { aliasRows } from '../../../core/methods/perfect/listed/alias-row';
import { piecesOf } from '../../../core/methods/perfect/listed/rule-table';
import { unattended } from '../../../core/work';
import { chainOf, randomMatrix, textOf } from '../../support/random-chains';
import { assertClose, codesOf, example, run } from '../../support/run';
import { assertCovers, CONFIDENCE, fitsLaw } from '../../support/statistics';

const compare = (model, options = {}) =>
  run('coupling', model, { seed: 1, samples: 2000, confidence: CONFIDENCE, ...options });
const ruleOf = (report, name) => report.couplings.find(({ rule }) => rule === name);
const range = (count) => [...Array(count).keys()];

function withMaps(size, ...maps) {
  const written = maps.map((map, i) => `map m${i} weight 1 = [${range(size).map(map).join(', ')}]`);
  return ['dtmc', `states ${range(size).join(', ')}`, ...written].join('\n');
}

describe('coupling', () => {
  it('gives the three coins the coupling times 1, never and 2', async () => {
    const reports = await Promise.all(
      ['constants', 'permutations', 'mixed'].map((name) => compare(example(`coin-${name}`))),
    );
    const [constants, permutations, mixed] = reports.map((report) => ruleOf(report, 'maps'));
    assert.deepEqual(
      [constants.meanTime, permutations.meanTime, mixed.meanTime],
      [{ value: 1 }, { value: 'inf' }, { value: 2 }],
    );
    assert.deepEqual([permutations.coalesces, permutations.witness], [false, ['heads', 'tails']]);
    assert.deepEqual([constants.bound, mixed.bound], [1, 2]);
    assert.deepEqual(reports.map(codesOf), [[], ['no-coalescence'], []]);
  });

  it('shows that forward coupling never returns state 1 of the trap', async () => {
    const report = await compare(example('forward-trap'));
    assert.deepEqual(
      report.couplings.map(({ rule }) => rule),
      ['inverse', 'doeblin', 'alias', 'independent'],
    );
    for (const { forward, forwardBias } of report.couplings) {
      assert.deepEqual(
        forward.map(({ value }) => value),
        [1, 0],
      );
      assertClose(forward[1].exact, 1 / 3);
      assertClose(forwardBias, 1 / 3);
    }
  });

  it('keeps to the Doeblin bound and the tree bound on random positive matrices', async () => {
    for (let seed = 0; seed < 12; seed++) {
      const { matrix } = randomMatrix('dense', seed);
      const report = await compare(textOf({ kind: 'dtmc', matrix }), { samples: 1 });
      const minima = matrix.map((_, column) => Math.min(...matrix.map((row) => row[column])));
      assertClose(ruleOf(report, 'doeblin').bound, 1 / minima.reduce((a, b) => a + b));
      for (const { meanTime, bound } of [ruleOf(report, 'doeblin'), ruleOf(report, 'alias')])
        assert.ok(meanTime.low === undefined && meanTime.value <= bound * (1 + 1e-12));
    }
  });

  it('measures a geometric law of times for the mixed coin', async () => {
    const { histogram } = ruleOf(await compare(example('coin-mixed'), { samples: 20_000 }), 'maps').pictures
      .times;
    const law = histogram.counts.map(
      (_, bin) => 2 ** (1 - histogram.edges[bin]) - 2 ** (1 - histogram.edges[bin + 1]),
    );
    assert.ok(histogram.edges[0] === 1 && fitsLaw(histogram.counts, law));
  });

  it('solves for the mean time that it measures, under every rule', async () => {
    const { couplings, heuristics } = await compare(textOf(randomMatrix('dense', 2)), { samples: 20_000 });
    for (const { meanTime, pictures } of [...couplings, ...heuristics]) {
      const { x, y } = pictures.times.tail;
      const measured = y.reduce((sum, tail, i) => sum + tail * ((x[i + 1] ?? x[i]) - x[i]), x[0]);
      // The times' spread is below their mean, so this is over five standard errors.
      assertClose(measured, meanTime.value, 0.04);
    }
  });

  it('gives an interval where the chain is too large to solve for', async () => {
    // All states meet once the map that halves has been drawn six times, as the other stays put.
    const model = withMaps(
      64,
      (s) => s >> 1,
      (s) => 32 + (s >> 1),
      (s) => s,
    );
    const { meanTime, forward } = ruleOf(await compare(model, { coupling: 'maps' }), 'maps');
    assertCovers(meanTime, 9);
    assertCovers(forward[17], 1 / 64);
  });

  it('shortens coupling by reordering a shuffled line', async () => {
    const moves = range(29).map((i) => `${i} -> ${i + 1} : 1\n${i + 1} -> ${i} : 1`);
    const model = ['ctmc', `states ${range(30).map((i) => (i * 7) % 30)}`, ...moves].join('\n');
    const report = await compare(model, { samples: 500 });
    const { meanTime, note } = report.heuristics.find(({ rule }) => rule === 'inverse');
    assert.match(note, /monotone/);
    assert.ok(meanTime.high < ruleOf(report, 'independent').meanTime.low);
  });

  it('solves a stiff chain that is too slow to run', async () => {
    const model = 'dtmc\na -> b : 1e-12\na -> a : 1 - 1e-12\nb -> a : 1e-12\nb -> b : 1 - 1e-12';
    const { meanTime, note, coalesces } = ruleOf(
      await compare(model, { limit: 'couplingWork=1e7' }),
      'doeblin',
    );
    assert.deepEqual([coalesces, /Too slow/.test(note)], [true, true]);
    assert.equal(meanTime.value, 5e11);
  });

  it('gives no exact time that the rounding of a rule would decide', async () => {
    const model = 'dtmc\na -> b : 3e-17\na -> a : 1 - 3e-17\nb -> a : 3e-17\nb -> b : 1 - 3e-17';
    const { couplings } = await compare(model, { limit: 'couplingWork=1e6' });
    assert.ok(couplings.every(({ coalesces, meanTime, forward }) => coalesces && !meanTime && !forward));
  });

  it('runs until the mean times reach --precision', async () => {
    const model = withMaps(
      64,
      (s) => s >> 1,
      (s) => 32 + (s >> 1),
      (s) => s,
    );
    const { couplings } = await run('coupling', model, { coupling: 'maps', precision: 0.002, seed: 1 });
    assert.ok(couplings[0].meanTime.high - couplings[0].meanTime.low <= 0.004 * couplings[0].meanTime.value);
  });

  it('answers when the only rule asked for never coalesces', async () => {
    const { couplings } = await compare(example('coin-permutations'), { coupling: 'maps' });
    assert.deepEqual(
      couplings.map(({ coalesces }) => coalesces),
      [false],
    );
  });
});

describe('the coalescence checks', () => {
  it("warn at the file's maps when they never coalesce", async () => {
    const report = await run('check', example('coin-permutations'));
    const { severity, line, message } = report.diagnostics.find(({ code }) => code === 'no-coalescence');
    assert.deepEqual([severity, line], ['warning', 6]);
    assert.match(message, /heads and tails/);
    assert.deepEqual(
      report.couplings.map(({ coalesces }) => coalesces),
      [true, false],
    );
  });

  it('find a witness among many states, although some do merge', async () => {
    const keepsParity = [(s) => (s + 1) % 400, (s) => (s < 2 ? s : s - 2)];
    const { witness } = ruleOf(await run('check', withMaps(400, ...keepsParity)), 'maps');
    assert.equal(Math.abs(witness[0] - witness[1]) % 2, 1);
  });

  it("accept maps that take a long, rare word to merge: Černý's automaton", async () => {
    const report = await run(
      'check',
      withMaps(
        60,
        (s) => (s + 1) % 60,
        (s) => (s === 0 ? 1 : s),
      ),
    );
    assert.deepEqual(
      [ruleOf(report, 'maps').coalesces, codesOf(report).includes('no-coalescence')],
      [true, false],
    );
  });

  it('name states of two closed classes', async () => {
    const report = await run(
      'check',
      'dtmc\nstart -> won : 1/2\nstart -> lost : 1/2\nwon -> won : 1\nlost -> lost : 1',
    );
    assert.deepEqual(ruleOf(report, 'alias').witness, ['won', 'lost']);
  });
});

describe('the alias rule', () => {
  it('splits the matrix into as many binary matrices as the longest row has entries', () => {
    const chain = chainOf(randomMatrix('dense', 3));
    const { slots, lazy } = aliasRows(chain, unattended()).get(1);
    const chance = (state) =>
      slots.reduce(
        (sum, { keep, first, second }) => sum + keep * (first === state) + (1 - keep) * (second === state),
        0,
      );
    assert.deepEqual([slots.length, lazy], [chain.size, false]);
    range(chain.size).forEach((to) =>
      assertClose(chance(`${to}`) / chain.size, chain.value[chain.size + to]),
    );
  });

  it('leads every state to one root on the smallest draws', () => {
    for (let seed = 0; seed < 20; seed++) {
      const { table, bound } = new Couplings(chainOf(randomMatrix('periodic', seed)), unattended()).alias();
      let states = range(table.size);
      for (let step = 0; step < bound.steps; step++)
        states = states.map((state) => piecesOf(table, state)[0].to);
      assert.equal(new Set(states).size, 1);
    }
  });
});
