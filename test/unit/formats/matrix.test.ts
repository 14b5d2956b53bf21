import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterFix, denseOf, errorOf, modelOf, read } from '../../support/reading';
import { assertClose, ROOT, run } from '../../support/run';

const codes = async (text, options) =>
  (await read('a.csv', text, options)).diagnostics.map(({ code }) => code);

describe('matrix checks', () => {
  for (const [row, expected] of [
    ['0.333333333,0.333333333,0.333333333', []],
    ['0.33333333,0.33333333,0.33333333', ['row-rounded']],
    ['0.33,0.33,0.33', ['row-rounded']],
    ['0.5,0.48,0', ['row-rounded']],
    ['0.333,0.333,0.324', ['row-sum']],
    ['0.3,0.3,0.3', ['row-sum']],
    ['1/3,1/3,33/100', ['row-sum']],
    ['0.6,0.5,-0.1', ['negative-entry']],
    ['1e999,0,0', ['bad-number']],
    ['0,0,0', ['row-sum']],
  ]) {
    it(`judges the probabilities ${row}`, async () =>
      assert.deepEqual(await codes(`${row}\n0.5,0.5,0\n0.5,0,0.5`), expected));
  }

  for (const [row, expected] of [
    ['-3e-12,1e-12,2e-12', []],
    ['-0.67,0.33,0.33', ['row-rounded']],
    ['-4e-12,1e-12,2e-12', ['row-sum']],
    ['-1000,500,499', ['row-sum']],
    ['-1,2,-1', ['negative-entry']],
    ['0,0,0', []],
  ]) {
    it(`judges the rates ${row}`, async () =>
      assert.deepEqual(await codes(`${row}\n1,-1,0\n5,0,-5`), expected));
  }

  it('gives the sum and the difference', async () => {
    assert.match(
      (await errorOf('a.csv', '0.5,0.4\n0.2,0.8')).message,
      /sums to 0\.9, which is 0\.1 less than 1/,
    );
  });

  it('normalises rounded percentages', async () => {
    const { model, diagnostics } = await read('a.csv', '33,33,33\n50,50,0\n0,0,100');
    assert.deepEqual(
      diagnostics.map(({ code }) => code),
      ['percent', 'row-rounded'],
    );
    assert.deepEqual([model.value[0], model.exact[0]], [1 / 3, { numerator: 1n, denominator: 3n }]);
  });

  it('sees a transposed generator, and a needless --transpose', async () => {
    assert.deepEqual(await codes('-3,1\n3,-1'), ['transposed']);
    assert.deepEqual(denseOf(await modelOf('a.csv', '-3,1\n3,-1', { transpose: true })), [
      [0, 3],
      [1, 0],
    ]);
    assert.match(
      (await errorOf('a.csv', '-3,3\n1,-1', { transpose: true })).message,
      /Leave out --transpose/,
    );
  });

  it('reads rates with no diagonal only when told to', async () => {
    assert.match((await errorOf('a.csv', '0,0.5\n2.5,0')).message, /--kind ctmc/);
    assert.equal((await modelOf('a.csv', '0,0.5\n2.5,0', { kind: 'ctmc' })).kind, 'ctmc');
    assert.deepEqual(await codes('0.5,0.5\n0.2,0.8', { kind: 'ctmc' }), ['row-sum', 'row-sum']);
  });

  it('refuses options that do not apply', async () => {
    assert.deepEqual(await codes('-3,3\n1,-1', { normalize: true }), ['usage']);
    assert.deepEqual(await codes('1', { set: ['n=1'] }), ['usage']);
    assert.equal((await errorOf('a.tra', 'dtmc\n0 0 1', { kind: 'ctmc' })).code, 'usage');
    assert.equal((await errorOf('a.tra', 'dtmc\n0 0 1', { decimal: 'comma' })).code, 'usage');
  });

  it('lists twenty bad rows and counts the rest', async () => {
    const lines = Array.from({ length: 500 }, (_, state) => `${state} 0 0.5`);
    const { diagnostics } = await read('a.tra', `dtmc\n${lines.join('\n')}`);
    assert.equal(diagnostics.length, 21);
    assert.match(diagnostics[20].message, /^480 more/);
  });

  for (const [name, text, title, mended] of [
    ['a.csv', '0.2,0.6\n0.5,0.5', /Normalise the row/, '0.25,0.75\n0.5,0.5'],
    ['a.csv', '0,2;0,6\n0,5;0,5', /Recompute the diagonal/, '0,4;0,6\n0,5;0,5'],
    ['a.csv', '-1,0.1,0.2\n1,-1,0\n1,0,-1', /Recompute the diagonal/, '-0.3,0.1,0.2\n1,-1,0\n1,0,-1'],
    ['a.csv', '1/3,\n2/3,1', /Transpose/, '1/3,2/3\n,1'],
    ['a.csv', '1,3\n5,0', /Normalise every row/, '0.25,0.75\n1,0'],
    ['a.csv', '0.5,0.5\n0,0', /Make 2 absorbing/, '0.5,0.5\n0,1'],
    ['a.csv', 'from,to,p\na,b,1\n', /Make 'b' absorbing/, 'from,to,p\na,b,1\nb,b,1\n'],
    ['a.tra', 'dtmc\n0 0 0.1\n0 1 0.3\n1 0 1', /Normalise the row/, 'dtmc\n0 0 0.25\n0 1 0.75\n1 0 1'],
    ['a.markov', 'dtmc\nmatrix {\n0.2 0.6\n1 0\n}', /rest/, 'dtmc\nmatrix {\n0.2 rest\n1 0\n}'],
  ]) {
    it(`mends ${JSON.stringify(text)} by ${title}`, async () => {
      assert.equal(afterFix(text, (await read(name, text)).diagnostics, title), mended);
      assert.deepEqual((await read(name, mended)).diagnostics, []);
    });
  }
});

describe('hard cases', () => {
  const fixture = (name) => readFileSync(join(ROOT, 'test/fixtures/hard-cases', name), 'utf8');
  const FAULTS = {
    'five-digits.csv': [['row-rounded', 'row-rounded', 'row-rounded'], {}],
    'weights-not-probabilities.csv': [['row-sum', 'row-sum'], { normalize: true }],
    'by-columns.csv': [['transposed'], { transpose: true }],
    'counts-with-empty-row.csv': [['counts', 'row-sum'], { normalize: true, absorb: true }],
  };

  for (const [name, expected] of Object.entries(JSON.parse(fixture('expected.json')))) {
    it(`reads ${name}`, async () => {
      const [faults, options] = FAULTS[name] ?? [[], {}];
      assert.deepEqual(await codes(fixture(name)), faults);
      const report = await run('solve', { name, text: fixture(name) }, options);
      const answer = expected.if_done_is_absorbing ?? expected;
      assert.equal(report.model.kind, answer.time === 'discrete' ? 'dtmc' : 'ctmc');
      const law = answer.stationary ?? answer.stationary_after_scaling_rows ?? answer.stationary_per_class[0];
      assert.equal(report.distribution.length, law.length);
      report.distribution.forEach(({ value }, state) => assertClose(value, law[state], 1e-9));
    });
  }
});
