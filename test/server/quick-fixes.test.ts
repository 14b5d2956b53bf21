import assert from 'node:assert/strict';
import { assertClose, codesOf, run } from '../support/run';
import { withServer } from './client';

describe('server: quick fixes', () => {
  const session = withServer();

  const FIXES = [
    ['Normalise the row', 'dtmc\nmatrix { 0.1 0.3; 1 0 }', 'dtmc\nmatrix { 1/4 3/4; 1 0 }'],
    ["Complete the row with 'rest'", 'dtmc\nmatrix { 0.1 0.3; 1 0 }', 'dtmc\nmatrix { 0.1 rest; 1 0 }'],
    ['Recompute the diagonal', 'ctmc\nmatrix { -1 2; 1 -1 }', 'ctmc\nmatrix { -2 2; 1 -1 }'],
    ['Transpose the matrix', 'dtmc\nmatrix { 1/3 1; 2/3 0 }', 'dtmc\nmatrix { 1/3 2/3; 1 0 }'],
    ["Make 'b' absorbing", 'dtmc\na -> b : 1 # note', 'dtmc\na -> b : 1 # note\nb -> b : 1'],
    [
      "Make 'b' absorbing",
      'dtmc\nstates a, b\nmatrix {\n  a: 0 1\n}',
      'dtmc\nstates a, b\nmatrix {\n  a: 0 1\n  b: 0 1\n}',
    ],
    [
      "Change to 'lambda'",
      'ctmc\nparam lambda = 1\na -> b : lamda',
      'ctmc\nparam lambda = 1\na -> b : lambda',
    ],
    ["Change to 'param'", 'ctmc\nparm p = 1\na -> b : 1', 'ctmc\nparam p = 1\na -> b : 1'],
    [
      "Declare the param 'mu'",
      'ctmc\nparam p = 1 # one\na -> b : mu',
      'ctmc\nparam p = 1 # one\nparam mu = 1\na -> b : mu',
    ],
    ["Declare the state 'far'", 'ctmc\nstates a\na -> far : 1', 'ctmc\nstates a, far\na -> far : 1'],
    ["Declare the variable 'n'", 'dtmc\nevent e { n = 1 }', 'dtmc\n\nvar n : 0..9 = 0\nevent e { n = 1 }'],
    ["Start with 'ctmc'", '# note\na -> b : 1', '# note\nctmc\n\na -> b : 1'],
  ];
  for (const [title, before, after] of FIXES) {
    it(title, async () => {
      assert.equal(await session.client.open(before).fix(title), after);
      await run('check', after);
    });
  }

  const PERIODIC = {
    'a matrix': 'param p = 0.3\nmatrix { 0 p 1-p; 1 0 0; rest 0 0 }',
    'labelled rows': 'states a, b, c\nmatrix { b: 1 0 0; c: 1 0 0; a: 0 2/3 1/3 }',
    percentages: 'matrix { 0 30 70; 100 0 0; 100 0 0 }',
    transitions: 'a -> b : 0.25\na -> "c d" : rest\nb -> a : 1\n"c d" -> a : 100%',
    maps: 'map stay = [2, 1]',
    events: 'var x : bool\nevent flip { x = not x }',
  };
  for (const [name, body] of Object.entries(PERIODIC)) {
    it(`makes ${name} lazy, and keeps the stationary law`, async () => {
      const text = `dtmc\n${body}`;
      const lazy = await session.client.open(text).fix('Make the chain lazy');
      assert.ok(!codesOf(await run('check', lazy)).includes('periodic'));
      const [before, after] = [await run('solve', text), await run('solve', lazy)];
      before.distribution.forEach(({ value }, state) => assertClose(after.distribution[state].value, value));
    });
  }

  it('mends a CSV file', async () => {
    const file = session.client.open('0.1,0.3\n1,0\n', { languageId: 'csv' });
    assert.equal(await file.fix('Normalise the row'), '0.25,0.75\n1,0\n');
  });
});
