import assert from 'node:assert/strict';
import { formatRational } from '../../../core/model/rational';
import { assertClose, run } from '../../support/run';
import { dense, modelOf, read } from './support';

describe('listed chains', () => {
  const FORMS = {
    'white space': 'matrix {\n 0.25 3/4\n 100% 0\n}',
    'commas, with spaces in entries': 'matrix { 1 - 3 / 4, rest; max(0, 1), 0 }',
    'brackets that hold commas and spaces': 'matrix { min(1/4, 1) (1 - 1/4); 1 0 }',
    'a row that goes on after a comma': 'matrix {\n 1/4,\n 3/4\n 1, 0\n}',
    'labels out of order': 'states a, b\nmatrix {\n b: 1 0\n a: 1/4 rest\n}',
    'keywords as names': 'param rate = 3/4\nrun -> matrix : rate\nrun -> run : rest; matrix -> run : 1',
    'quoted and negative names': '"a b" -> -1 : 3/4\n"a b" -> "a b" : 1/4\n-1 -> "a b" : 1',
    'Unicode names and CRLF': 'param λ = 3/4\r\n晴 -> 雨 : λ # x\r\n晴 -> 晴 : 1 -\r\n λ\r\n雨 -> 晴 : 1',
    'maps with unnormalised weights': 'states a, b\nmap m weight 3 = [b, a]\nmap n = [a, a]',
    'maps over 1..n': 'map m weight 3 = [2, 1]\nmap n = [1, 1]',
    'a param called rest': 'param rest = 3/4\nmatrix { 1/4 rest; 1 0 }',
    'definitions in any order': 'matrix { p rest; 1 0 }\nlet p = q / 2\nparam q = 1/2',
  };
  for (const [name, text] of Object.entries(FORMS)) {
    it(`reads ${name}`, () =>
      assert.deepEqual(dense(modelOf(`dtmc\n${text}`)), [
        [0.25, 0.75],
        [1, 0],
      ]));
  }

  it('keeps fractions exact, and makes no transition of rounding noise', () => {
    const chain = modelOf(
      'dtmc\nparam p = [0.9, 10%]\nmatrix { p[0] p[1] rest; 1-0.9-0.1 (1/3)^2 rest; sqrt(1) 0 0 }',
    );
    assert.deepEqual(chain.exact.map(formatRational), ['9/10', '1/10', '1/9', '8/9', '1']);
    const irrational = modelOf('dtmc\nlet s = sqrt(0.5)\nmatrix { s*s*0.2 0.9 rest; 0 1 0; 0 0 1 }');
    assert.equal(irrational.exact, undefined);
    assert.equal(irrational.rowStart[1], 2);
  });

  it('adds up a repeated transition', () => {
    assert.deepEqual(dense(modelOf('ctmc\na -> b : 1\na -> b : 2')), [
      [0, 3],
      [0, 0],
    ]);
  });

  it('scales jumps by holding rates', () => {
    const chain = modelOf('ctmc\nholding [2, 3, 0]\nmatrix { 0 1/4 rest; 1 0 0; 0 0 0 }');
    assert.deepEqual(dense(chain), [
      [0, 0.5, 1.5],
      [3, 0, 0],
      [0, 0, 0],
    ]);
  });

  it('corrects a lopsided proposal to its target or energy', async () => {
    const proposal = 'dtmc\nmatrix { 0.1 0.8 0.1; 0.1 0.1 0.8; 0.7 0.3 0 }\n';
    for (const law of [
      'target state',
      'target { 1: 2, 2: 4, 3: 6 }',
      'target [1, 2, 3]',
      'energy 2000 - log(state)',
    ]) {
      const { distribution } = await run('solve', proposal + law);
      distribution.forEach(({ value }, state) => assertClose(value, (state + 1) / 6, 1e-9));
    }
  });

  it('reads rewards and the initial law', () => {
    const { rewards, initial } = modelOf(`ctmc
      param up = 5
      up -> down : up; down -> 3 : 1
      initial { 3: 10%
        up: rest }
      let cost(s) = if s == down then 7 else 0
      reward down = state == down
      reward working = state in {up, 3}
      reward table = { down: 100, 3: up }
      reward derived = 2 * working + cost(state)`);
    assert.deepEqual(
      rewards.map(({ isSet, values }) => [isSet, ...values]),
      [
        [true, 0, 1, 0],
        [true, 1, 0, 1],
        [false, 0, 100, 5],
        [false, 2, 7, 2],
      ],
    );
    assert.deepEqual([...initial.states, ...initial.probabilities], [0, 2, 0.9, 0.1]);
  });
});

describe('--set', () => {
  const TEXT =
    'ctmc\nparam a = 1\nparam b = 2 * a\nparam on = true\nparam w = [1, 2]\nlet c = 1\nx -> y : b * on + sum(w)';

  it('overrides numbers, booleans and arrays, and what depends on them', () => {
    const rate = (...set) => modelOf(TEXT, { set }).value[0];
    assert.deepEqual(
      [rate(), rate('a=1/4'), rate('on=false'), rate('w=[1, 2, 3]'), rate('a=9', 'a = -50%')],
      [5, 3.5, 3, 8, 2],
    );
    assert.deepEqual(
      read(TEXT, { set: ['a=3'] }).parameters.map(({ value }) => value),
      ['3', '2 * a', 'true', '[1, 2]'],
    );
  });

  for (const setting of [
    'c=1',
    'aa=1',
    'a',
    'a=',
    'a=x',
    'a=1 2',
    'a=true',
    'a=[1]',
    'w=1',
    'on=1',
    'a=0/0',
    'a=a',
    'a=b',
  ]) {
    it(`refuses ${setting}`, () => {
      const { model, diagnostics } = read(TEXT, { set: [setting] });
      assert.deepEqual([model, ...diagnostics.map(({ code }) => code)], [undefined, 'usage']);
    });
  }

  it('refuses options that do not apply', () => {
    for (const options of [{ kind: 'ctmc' }, { transpose: true }, { normalize: true }]) {
      assert.equal(read('dtmc\nvar x : bool\nevent e { }', options).diagnostics[0].code, 'usage');
    }
  });
});

describe('run lines', () => {
  it('read words as a command line would', () => {
    const { runs, diagnostics } = read(`dtmc
      param p = [1]; param q = 1
      a -> a : 1
      run simulate burn-in=10 --steps = 1e3 seed="a #b" set=p=[1, 2] set=q=-1/2 sweep=q=1,2 transpose # note
      run solve; run check`);
    assert.deepEqual(diagnostics, []);
    assert.deepEqual(
      runs.map(({ command }) => command),
      ['simulate', 'solve', 'check'],
    );
    assert.deepEqual(runs[0].options, {
      'burn-in': ['10'],
      steps: ['1e3'],
      seed: ['a #b'],
      set: ['p=[1,2]', 'q=-1/2'],
      sweep: ['q=1,2'],
      transpose: ['true'],
    });
  });
});

describe('what could be read in two ways', () => {
  it('warns where the order of first mention decides what a map means', () => {
    const maps = 'map swap weight 3 = [b, a]\nmap reset = [a, a]';
    const [{ code, fixes }] = read(`dtmc\n${maps}`).diagnostics;
    assert.equal(code, 'state-order');
    assert.deepEqual(
      fixes.map(({ edits }) => edits[0].text),
      ['states b, a\n', 'states a, b\n'],
    );
    assert.deepEqual(read(`dtmc\nstates a, b\n${maps}`).diagnostics, []);
    assert.deepEqual(read('dtmc\nmap keep = [a, b]\nmap reset = [a, a]').diagnostics, []);
  });

  it('wants each exit rate exactly once', () => {
    const codes = (table) =>
      read(`ctmc\nholding ${table}\na -> b : 1\nb -> a : 1`).diagnostics.map(({ code }) => code);
    assert.deepEqual(codes('{ a: 1 }'), ['not-square']);
    assert.deepEqual(codes('{ a: 1, b: 2, a: 3 }'), ['duplicate']);
    assert.deepEqual(codes('{ b: 0, a: 1 }'), []);
  });

  it('takes an argument for its value, though a state has its name', () => {
    const { rewards } = modelOf('dtmc\na -> 0 : 1\n0 -> a : 1\nlet is(a) = state == a\nreward r = is(0)');
    assert.deepEqual([...rewards[0].values], [0, 1]);
  });

  const CANCELLING = {
    rate: 'ctmc\nevent up rate 1 - a - b { x = 1 }\nevent down rate 1 { x = 0 }',
    weight: 'dtmc\nevent up weight 1 - a - b { x = 1 }\nevent down { x = 0 }',
    chance: 'dtmc\nevent up { x = chance(1 - a - b) }',
    factor: 'ctmc\nevent up rate (x + 1) * (1 - a - b) { x = 1 }\nevent down rate 1 { x = 0 }',
  };
  for (const [name, events] of Object.entries(CANCELLING)) {
    it(`leaves no rounding in a ${name} that cancels to 0`, async () => {
      const text = `${events}\nparam a = 1\nparam b = 0\nvar x : 0..1 = 0\nreward r = x`;
      // In doubles the first is below 0 and the second above.
      for (const set of [
        ['a=0.9', 'b=0.1'],
        ['a=0.7', 'b=0.3'],
      ]) {
        const { rewards, model } = await run('solve', text, { set });
        assert.deepEqual([rewards[0].value, model.states], [0, 1]);
      }
    });
  }
});

describe('numbers at the edge of what doubles hold', () => {
  it('are whole where their decimals say so', () => {
    for (const [text, value] of Object.entries({
      'ceil(0.07 * 100)': 7,
      'floor(0.57 * 100)': 57,
      '0.3 div 0.1': 3,
      '-0.3 mod 0.1': 0,
      '-0.35 div 0.1': -4,
    }))
      assert.equal(modelOf(`dtmc\na -> a : 1\nreward r = ${text}`).rewards[0].values[0], value, text);
  });

  it('still give a target its ratios', () => {
    const chain = modelOf('dtmc\n2000 -> 2001 : 1\n2001 -> 2000 : 1\ntarget (1/4)^state');
    assert.ok(Math.abs(dense(chain)[0][1] - 1 / 4) < 1e-9);
  });
});
