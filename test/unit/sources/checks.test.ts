import assert from 'node:assert/strict';
import { checkModel } from '../../../core/checks/check-model';
import { readMarkov } from '../../../core/language/read-markov';
import { DEFAULT_LIMITS } from '../../../core/limits';
import { lawOfMember } from '../../../core/model/memory/next-law';
import { LineIndex } from '../../../core/text';
import { unattended } from '../../../core/work';
import { assertClose, attempt, example, run } from '../../support/run';

const source = (...lines) => ['source', 'alphabet 0, 1', ...lines].join('\n');

function diagnosticsOf(text) {
  const { model, diagnostics } = readMarkov(text, {}, unattended());
  assert.ok(model, JSON.stringify(diagnostics));
  return checkModel(model, 'quick', unattended()).diagnostics;
}

const errorsOf = (text) => diagnosticsOf(text).filter(({ severity }) => severity === 'error');

function assertReports(text, code, pattern, line = undefined) {
  const found = diagnosticsOf(text).find((diagnostic) => diagnostic.code === code);
  assert.match(found?.message ?? JSON.stringify(diagnosticsOf(text)), pattern);
  if (line) assert.equal(found.range.line, line);
}

describe('the contexts of a source', () => {
  it('may leave out the limit of an infinite family, and nothing else', () => {
    assert.deepEqual(errorsOf(example('renewal')), []);
    assertReports(source('context 1 : 1/2, 1/2', 'context 1 0 : 1/2, 1/2'), 'context-gap', /ends in 0 0\./);
    assertReports(source('context 0 1^k for k in 0..9 : 1/2, 1/2'), 'context-gap', /ends in 1\^10\./);
    assertReports(source('context 0 1^k for k in 1..inf : 1/2, 1/2'), 'context-gap', /ends in 0\./);
  });

  it('get fixes that close every gap, with a family where there are endlessly many', () => {
    const broken = [
      source('context 1 0 1 : 1/2, 1/2'),
      source('context 0 : 1/2, 1/2', 'context 0 0 1^k for k in 3..inf : 1/2, 1/2'),
      'source\nalphabet a, "b c", d\ncontext a d^k a for k in 2..inf : 1/3, 1/3, 1/3',
      source('context 0 1^(3*k+2) for k in 1..inf : 1/2, 1/2'),
      source(
        'context 0 1^(2*k) for k in 0..inf : 1/2, 1/2',
        'context 0 0 1^(6*k+1) for k in 0..inf : 1/2, 1/2',
      ),
    ];
    for (const text of broken) {
      const edits = errorsOf(text).map(({ fixes }) => fixes[0].edits[0]);
      const at = new LineIndex(text).offset(edits[0].range.line, edits[0].range.column);
      assert.deepEqual(
        errorsOf(text.slice(0, at) + edits.map((edit) => edit.text).join('') + text.slice(at)),
        [],
      );
    }
    assertReports(broken[2], 'context-gap', /ends in "b c"\./);
    assert.ok(errorsOf(broken[1]).some(({ message }) => message.includes('1 0 1^k for k in 3..inf')));
  });

  it('overlap with a witness, also deep within a family', () => {
    const half = ' : 1/2, 1/2';
    assertReports(
      source(`context 0 1^(4*k) for k in 1..inf${half}`, `context 0 1^(7*k+3) for k in 0..inf${half}`),
      'context-overlap',
      /0 1\^24 has.*k = 6.*k = 3/,
    );
    assertReports(
      source(`context 0${half}`, `context 1${half}`, `context 0 1${half}`),
      'context-overlap',
      /ends in 0 1 has/,
      5,
    );
    assertReports(
      source(`context 0${half}`, `context 1${half}`, `context 0${half}`),
      'context-overlap',
      /line 3.*line 5/,
      5,
    );
    assertReports(
      source(`context 0 1^k for k in 0..inf${half}`, `context 1 0 1^500${half}`),
      'context-overlap',
      /1 0 1\^500.*k = 500/,
    );
    assertReports(
      source(`context 0${half}`, `context 1^k for k in 1..inf${half}`),
      'context-overlap',
      /k = 1.*k = 2/,
    );
    assertReports(
      source(`context 0${half}`, `context 1 for k in 1..inf${half}`),
      'context-overlap',
      /k = 1.*k = 2/,
    );
  });

  it('are refused, with the cause, if a family is of another shape or too large', () => {
    assertReports(source('context 0^k 1^k for k in 1..inf : 1/2, 1/2'), 'unsupported', /exactly one run/);
    assertReports(source('context 0 1^(k-2) for k in 0..inf : 1/2, 1/2'), 'out-of-range', /k = 0.*-2 times/);
    const { model } = readMarkov(source('context 0 1^k for k in 0..1e9 : 1/2, 1/2'), {}, unattended());
    const work = unattended({ ...unattended().limits, trieNodes: 1000 });
    assert.match(checkModel(model, 'quick', work).diagnostics[0].message, /too large.*trieNodes/);
  });
});

describe('the probabilities of a source', () => {
  const family = (law) => source(`context 0 1^k for k in 0..inf : ${law}`);

  it('are checked in a single context', () => {
    assertReports(source('context 0 : 0.5, 0.4', 'context 1 : 1/2, 1/2'), 'row-sum', /sum to 0.9,/, 3);
    assertReports(source('context 0 : -0.5, 1.5', 'context 1 : 1/2, 1/2'), 'negative-entry', /of 0 is -0.5/);
    assertReports(source('context 0 : 0.333, 0.666', 'context 1 : 1/2, 1/2'), 'row-rounded', /0.999/);
  });

  it('are checked for every member of a family, however far out', () => {
    assertReports(family('k / 1000000, rest'), 'out-of-range', /For k = 1\d{6}, the probability of 0 is 1\./);
    assertReports(family('if k == 123456789 then 2 else 0.5, rest'), 'out-of-range', /k = 123456789,/);
    assertReports(family('1.001^k / (1.001^k / 2 + 1e6), rest'), 'out-of-range', /For k = \d{5}, /);
    assertReports(family('1 / k, rest'), 'out-of-range', /k = 0.* inf/);
    assertReports(family('1 / (k + 2), 1/2'), 'row-sum', /k = 1,/);
  });

  it('are proved valid where the index cancels, and else said to be unproved', () => {
    const codes = (text) => diagnosticsOf(text).map(({ code }) => code);
    assert.deepEqual(codes(family('(k + 1) / (2 * k + 3), rest')), ['continuity']);
    for (const ratio of [
      '2^k / (2^k + 1)',
      '1 / (2 + 0 * 2^k)',
      '9^k / (3^(2*k+1) + k^5)',
      '0.5^k / (0.5^k + exp(-k))',
    ])
      assert.deepEqual(codes(family(`${ratio}, rest`)), ['continuity']);
    assert.deepEqual(codes(family('(k + 1) / (k + 2), 1 / (k + 2)')), ['unproved', 'continuity']);
  });

  it('keep their value where a power overflows', () => {
    const { model } = readMarkov(family('2^k / (2^(k+1) + 1), rest'), {}, unattended());
    for (const index of [1022, 1023, 1024, 1e9])
      assertClose(lawOfMember(model, { context: model.kernel.contexts[0], index }, DEFAULT_LIMITS)[0], 0.5);
  });

  it('are checked over all pasts of a formula', () => {
    assertReports(
      source('next : rest, 0.1 + discounted(1/2)'),
      'out-of-range',
      /past … 1 1, the probability of 1 is 1.1/,
    );
    assertReports(
      source('next : rest, 0.6 * past(2) + 0.6 * (1 - past(3))'),
      'out-of-range',
      /0 1 0, .* 1.2/,
    );
  });

  it('stop every command when they are wrong', async () => {
    for (const command of ['perfect', 'coupling', 'solve', 'simulate', 'regenerative']) {
      const { status, report } = await attempt(command, source('context 1 : 1/2, 1/2'));
      assert.deepEqual([status, report.diagnostics[0].code], [1, 'context-gap']);
    }
  });
});

describe('the continuity coefficients', () => {
  it("are the slides' on the renewal model, which does not regenerate", async () => {
    const { source: found } = await run('check', example('renewal'));
    found.continuity
      .slice(1)
      .forEach((value, k) => assert.ok(Math.abs(value - (1 - 1 / Math.sqrt(k + 1))) < 1e-12));
    assert.deepEqual(
      [found.continuity[0], found.continuous, found.regenerates, found.depth],
      [0, true, false, undefined],
    );
  });

  it('approach 1 geometrically on the autoregression', async () => {
    const { source: found } = await run('check', example('autoregression'));
    found.continuity.forEach((value, depth) => assertClose(value, 1 - 0.6 / 3 ** depth));
    assert.ok(found.regenerates);
  });

  it('are exact for a formula that reads a symbol twice', async () => {
    const { source: found } = await run('check', source('next : rest, 0.5 * past(1) + 0.3 * (1 - past(1))'));
    assert.deepEqual([found.continuity, found.depth], [[0.8, 1], 1]);
  });

  it('tend to 1 for a formula that takes a remainder of recent symbols', async () => {
    const parity = 'next : rest, 0.2 + 0.1 * ((past(1) + past(2)) mod 2) + 0.4 * discounted(1/2)';
    assertClose((await run('check', source(parity))).source.continuity[8], 1 - 0.4 / 2 ** 8);
  });

  it('rule out regeneration when they approach 1 too slowly', () => {
    const slow = source('context 0 1^k for k in 0..inf : 0.2 + 0.5 / sqrt(k + 1), rest');
    assertReports(slow, 'continuity', /not the regeneration rule.*more than 1\/k/);
  });

  it('show a kernel that is not continuous', () => {
    const parity = source('context 0 1^k for k in 0..inf : 0.3 + 0.4 * (k mod 2), rest');
    assertReports(parity, 'not-continuous', /approaches … 1 1 1: .* reaches 0.6/);
    assertReports(
      source('next : rest, if discounted(0.6) > 0.7 then 0.8 else 0.3'),
      'not-continuous',
      /jumps/,
      3,
    );
  });

  it('come with intervals that fill [0, 1) along each path of the tree', async () => {
    const { tree } = (await run('check', example('context-tree'))).source.pictures;
    assert.deepEqual(
      tree.filter(({ kind }) => kind === 'leaf').map(({ context }) => context),
      ['1', '1 0', '0 0 0', '1 0 0'],
    );
    for (const { parent, start, ends, kind } of tree.slice(1)) {
      assert.equal(start, tree[parent].ends.at(-1));
      assert.equal(ends.at(-1) === 1, kind === 'leaf');
    }
  });
});
