import assert from 'node:assert/strict';
import { execute } from '../../../core/model/evaluate';
import { visitExpression } from '../../../core/model/walk';
import { run } from '../../support/run';
import { modelOf } from './support';

const PRELUDE = `dtmc
param w = [[1, 2, 3], [4, 5, 6]]
let square(a) = a * a
let first(items) = items[0]
let scaled(a) = [a * i for i in 1..3]
`;

/** With `x` = 2 and `q` = [3, 0, 1]: once as constants that are folded, once as state that is compiled. */
const VALUES = {
  '1 + 2 * 3': 7,
  '-2^2': -4,
  '2^3^2': 512,
  '2^-1': 0.5,
  '25%': 0.25,
  '1e-3': 0.001,
  '.5 + 1.': 1.5,
  '1 - x - 3': -4,
  '-7 div x': -4,
  '-7 mod (x + 1)': 2,
  '7 mod -x': -1,
  '12 / x / 3': 2,
  'true + true': 2,
  'not x == 3': 1,
  'x > 1 or x > 5 and false': 1,
  'if x > 1 then 1 else 2 + 3': 1,
  '1 + if x > 5 then 1 else 2': 3,
  'x in {1, 2}': 1,
  'x in 3..5': 0,
  'x + 1 in 1..x + 1': 1,
  'x in {}': 0,
  'x in 0..inf': 1,
  'x == 2 or q[7] > 0': 1,
  'x == 3 and 1 div 0 > 0': 0,
  'if x == 2 then 5 else q[-1]': 5,
  'floor(x / 3) + ceil(x / 3) + abs(-x) + sqrt(8 * x) + exp(0) + log(1)': 8,
  'min(x, 1, 5) + max(q)': 4,
  'max(q, 7)': 7,
  'max(-1, q[i] for i in x + 1..2)': -1,
  'min(q[i] for i in 0..2 if q[i] >= x, 9)': 3,
  'min([], x)': 2,
  'sum(w)': 21,
  'sum(w[1])': 15,
  'w[1, x] + w[0][x]': 9,
  'sum(w[q[2]])': 15,
  'sum(q[i] for i in 0..2 if i != x)': 3,
  'prod(i for i in 1..x + 2)': 24,
  'sum(i for i in x..0)': 0,
  'prod(i for i in x..0)': 1,
  'sum([])': 0,
  'count(q[i] > 0 for i in 0..2)': 2,
  'all(q[i] > 0 for i in 0..2)': 0,
  'any([x == 1, x == 2])': 1,
  'sum(i * j for i in 0..x if i > 0 for j in i..x)': 7,
  'sum([[i + j for j in 0..x] for i in 0..1])': 9,
  'min(q[i] - q[j] for i in 0..2 for j in i+1..2)': -1,
  '[i for i in 0..9 if i mod 3 == 0][x]': 6,
  '[q[i] + i for i in 1..2][q[2]]': 3,
  '[x, 7, q[0]][x]': 3,
  '[[x, 1], [5, q[0]]][q[2], q[2]]': 3,
  'square(square(x + 1))': 81,
  'square(sum(q))': 16,
  'first(q) + first(w[1])': 7,
  'first([first(q), x])': 3,
  'scaled(sum(q))[x]': 12,
  'sum(if x > 1 then q else w[0])': 4,
  'q == [3, 0, 1]': 1,
  'q != w[0]': 1,
  'q[2^q[2]]': 1,
  'sum(x for x in 0..x + 1)': 6,
};

describe('expressions', () => {
  const rewards = Object.keys(VALUES)
    .map((text, at) => `reward r${at} = ${text}\n`)
    .join('');
  const models = {
    folded: `${PRELUDE}let x = 2\nlet q = [3, 0, 1]\nonly -> only : 1\n${rewards}`,
    compiled: `${PRELUDE}var x : 0..5 = 2\nvar q[3] : 0..3 = [3, 0, 1]\nevent stay { }\n${rewards}`,
  };
  for (const [name, text] of Object.entries(models)) {
    it(`have their documented values when ${name}`, async () => {
      const report = await run('solve', text);
      assert.deepEqual(
        Object.fromEntries(Object.keys(VALUES).map((key, at) => [key, report.rewards[at].value])),
        VALUES,
      );
    });
  }

  it('bind each slot in one place, however often a definition is used', () => {
    const { rewards } = modelOf(
      `${models.compiled}let pair = [sum(q), 1]\nreward twice = pair[0] + pair[0] + sum(scaled(sum(q)))`,
    );
    const slots = [];
    for (const { value } of rewards) {
      visitExpression(value, (node) => {
        if (node.op === 'bind' || node.op === 'aggregate') slots.push(node.slot ?? node.loop.slot);
      });
    }
    assert.equal(new Set(slots).size, slots.length);
  });
});

describe('event bodies', () => {
  /** The cells after one firing; each `pick` gives one more than the last. */
  function after(body) {
    const { variables, events } = modelOf(
      `dtmc\nvar x : 0..99\nvar q[3] : 0..99\nlet twice(a) = a + a\nevent e { ${body} }`,
    );
    const cells = Int32Array.of(10, 1, 2, 3);
    const next = cells.slice();
    let drawn = 0;
    execute(events[0].body, { locals: [], variables, cells, draws: { pick: (low) => low + drawn++ } }, next);
    return [...next];
  }
  const CASES = {
    'q[0] = q[1]; q[1] = q[0]': [10, 2, 1, 3],
    'for i in 0..2 { q[i] = q[(i + 1) mod 3] }': [10, 2, 3, 1],
    'x += 1; x += 5': [15, 1, 2, 3],
    'q = 7': [10, 7, 7, 7],
    'q += [1, 0, 2]': [10, 2, 2, 5],
    'q = pick(5..9)': [10, 5, 6, 7],
    'q[pick(1..2)] += 10': [10, 1, 12, 3],
    'let d = pick(4..9); x = d + d': [8, 1, 2, 3],
    'x = pick(4..9) + pick(4..9)': [9, 1, 2, 3],
    'x = twice(pick(4..9))': [8, 1, 2, 3],
    'x = pick(4..9) in {9, 5}': [0, 1, 2, 3],
    'let d = [pick(4..9) for i in 0..1]; q = [d[1], d[0], d[1]]': [10, 5, 4, 5],
    'if x < 5 { x = 1 } else if x < 20 { x = 2 }\n else { x = 3 }': [2, 1, 2, 3],
    'for i in 0..1, j in i..1 { q[i + j] = 0 }': [10, 0, 0, 0],
  };
  for (const [body, cells] of Object.entries(CASES))
    it(body.replace('\n', ''), () => assert.deepEqual(after(body), cells));

  it('give no weight to indices outside a range that depends on another', async () => {
    const text = 'dtmc\nvar x : 0..9 = 0\nevent e(i in 0..2, j in i+1..2) { x = i + j }\nevent f { x = 0 }';
    const { distribution } = await run('solve', text, { at: 1 });
    assert.deepEqual(
      distribution.map(({ value }) => value),
      [0.25, 0.25, 0.25, 0.25],
    );
  });
});
