import assert from 'node:assert/strict';
import { Refusal } from '../../../core/diagnostics';
import { readMarkov } from '../../../core/language/read-markov';
import { DEFAULT_LIMITS } from '../../../core/limits';
import { example, run } from '../../support/run';
import { modelOf, read } from './support';

const EVENTS = 'dtmc\nvar x : 0..1 = 1\nevent e { }\n';
const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('\n');

describe('limits of the language', () => {
  const PAST_LIMIT = {
    nesting: {
      parentheses: `reward r = ${'('.repeat(1e5)}1${')'.repeat(1e5)}`,
      signs: `reward r = ${'- '.repeat(1e5)}x`,
      powers: `reward r = ${'x^'.repeat(1e5)}x`,
      indices: `reward r = x${'[0]'.repeat(1e5)}`,
      divisions: `reward r = x${'/2'.repeat(1e4)}`,
      blocks: `event f {${' if true {'.repeat(1e4)}${'}'.repeat(1e4)} }`,
      'else if': `event f {${' if x == 0 { } else'.repeat(1e4)} { } }`,
      'for clauses': `reward r = sum(1${' for i in 0..0'.repeat(1e4)})`,
      'loop indices': `event f { for i in 0..0${', i in 0..0'.repeat(1e4)} { } }`,
      'event indices': `event f(${lines(1e4, (at) => `i${at} in 0..0,`)}) { }`,
      dimensions: `var y[${'1,'.repeat(1e4)}] : bool`,
      definitions: `${lines(1e4, (at) => `let a${at} = a${at + 1}`)}\nlet a10000 = 1`,
    },
    arrayCells: { variables: 'var y[1e5, 1e5] : bool', constants: 'let y = [i for i in 0..1e12]' },
    evaluationWork: {
      sums: 'let y = sum(i for i in 0..1e15)',
      filters: 'let y = [i for i in 0..1e15 if i < 0]',
      'inlined lets': `let a0 = x\n${lines(60, (at) => `let a${at + 1} = a${at} + a${at}`)}`,
      'inlined functions': `let f0(a) = a\n${lines(60, (at) => `let f${at + 1}(a) = f${at}(a) + f${at}(a + 1)`)}\nreward r = f60(1)`,
    },
  };
  for (const [limit, cases] of Object.entries(PAST_LIMIT)) {
    for (const [name, text] of Object.entries(cases)) {
      it(`${name} stop at ${limit}`, () => {
        const { model, diagnostics } = read(EVENTS + text, {}, { evaluationWork: 5e6 });
        assert.ok(!model);
        assert.deepEqual([...new Set(diagnostics.map(({ code }) => code))], ['limit']);
        assert.match(diagnostics[0].message, new RegExp(`--limit ${limit}=`));
      });
    }
  }

  it('can be raised, and past the stack there is still no crash', () => {
    const nested = (depth) =>
      read(`${EVENTS}reward r = ${'('.repeat(depth)}1${')'.repeat(depth)}`, {}, { nesting: 1e9 });
    assert.ok(nested(400).model);
    assert.equal(nested(1e6).diagnostics[0].code, 'limit');
  });

  it('allow long chains of one operator', async () => {
    const { rewards } = await run(
      'solve',
      `${EVENTS}reward r = x${' + x - 2 * x'.repeat(1000)}\nreward s = x == 0${' or x == 1'.repeat(1000)}`,
    );
    assert.deepEqual(
      rewards.map(({ value }) => value),
      [-999, 1],
    );
    assert.equal(modelOf(`ctmc\na -> b : 1${'+1'.repeat(5e4)}`).value[0], 50001);
  });

  it('spend almost no work on a large lattice', () => {
    assert.equal(read(example('ising'), { set: ['n=256'] }, { evaluationWork: 1e5 }).model.cellCount, 65536);
  });

  it('report a bounded number of mistakes', () => {
    assert.ok(read(`dtmc\n${'?\n'.repeat(1e4)}`).diagnostics.length <= 201);
    assert.ok(read(`ctmc\n${lines(1e4, (at) => `s${at} -> s0 : q${at}`)}`).diagnostics.length <= 201);
  });

  it('count the bad rows that are not listed', () => {
    const { diagnostics } = read(`dtmc\n${lines(30, (at) => `s${at} -> s0 : 0.5`)}`);
    assert.match(diagnostics.at(-1).message, /^10 more/);
  });

  it('let a time-out through', () => {
    const checkpoint = () => {
      throw new Refusal('timeout', 'Out of time.');
    };
    assert.throws(
      () =>
        readMarkov(`${EVENTS}let y = sum(i for i in 0..1e15)`, {}, { limits: DEFAULT_LIMITS, checkpoint }),
      /Out of time/,
    );
  });
});
