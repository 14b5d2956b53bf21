import assert from 'node:assert/strict';
import { conservedSum } from '../../../core/kernel/envelope/conservation';
import { Derivation } from '../../../core/kernel/envelope/derivation';
import { unattended } from '../../../core/work';
import { systemOf } from '../../support/envelope-models';

const CELL = `var cards : 0..4 = 0
  var busy : 0..4 = 0
  var done : 0..4 = 0
  event enter rate 1 when cards < 4 and busy < 4 { cards += 1; busy += 1 }
  event work rate 1 when busy > 0 and done < 4 { busy -= 1; done += 1 }
  event leave rate 1 when cards > 0 and done > 0 { cards -= 1; done -= 1 }`;

const ring = (n) => `var q[${n}] : 0..5 = 1
  event pass(i in 0..${n - 1}) rate q[i] when q[(i + 1) mod ${n}] < 5 { q[i] -= 1; q[(i + 1) mod ${n}] += 1 }`;

describe('conserved sums', () => {
  for (const [name, model, sum] of [
    ['a kanban cell', CELL, 'cards - busy - done'],
    [
      'a kanban cell with a rare loss',
      `${CELL}\nevent lose rate 1e-9 when done > 0 { done -= 1 }`,
      undefined,
    ],
    ['a kanban cell that is emptied', `${CELL}\nevent clear rate 1 { done = 0 }`, undefined],
    ['a short ring', ring(3), 'sum(q)'],
    ['a long ring', ring(500), 'sum(q)'],
    ['a ring under a constraint', `${ring(3)}\nconstraint sum(q) == 3`, undefined],
    ['a ring with a drawn exit', `${ring(3)}\nevent e rate 1 { q[pick(0..2)] = 0 }`, undefined],
    ['a ring whose cells pass to themselves', ring(1), undefined],
    [
      'a reaction',
      `var a : 0..8 = 8
      var b : 0..4 = 0
      event bind rate a * (a - 1) when a > 1 and b < 4 { a -= 2; b += 1 }
      event part rate b when b > 0 and a < 7 { a += 2; b -= 1 }`,
      'a + 2 * b',
    ],
  ])
    it(`are ${sum ?? 'not found'} in ${name}`, () => {
      const derivation = new Derivation(systemOf(`ctmc\n${model}`), unattended());
      assert.equal(conservedSum(derivation, derivation.actions()), sum);
    });
});
