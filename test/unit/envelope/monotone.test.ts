import assert from 'node:assert/strict';
import { checkEnvelope } from '../../../core/checks/envelope';
import { Derivation } from '../../../core/kernel/envelope/derivation';
import { BoxMachine } from '../../../core/kernel/envelope/box-machine';
import { compileEnvelope } from '../../../core/kernel/envelope/kernel';
import { keyFromSeed } from '../../../core/random/key';
import { unattended } from '../../../core/work';
import { systemOf } from '../../support/envelope-models';
import { example, run } from '../../support/run';

const oneEvent = (event) => systemOf(`ctmc\nvar x : 0..9 = 0\nvar y : 0..9 = 0\nevent e ${event}`);

describe('monotone events', () => {
  for (const [event, isMonotone] of [
    ['rate 1 when x > 0 and y < 9 { x -= 1; y += 1 }', true],
    ['rate min(x, 3) { x -= 1 }', true],
    ['rate 1 { x = min(x + pick(1..3), 9) }', true],
    ['rate 1 { if x < 9 { x += 1 } else if y < 9 { y += 1 } }', true],
    ['rate 1 when x != 4 and x < 9 { x += 1 }', true],
    ['rate 1 { x = y; y = x }', true],
    ['rate 1 when x <= 7 { x += 2 }', false],
    ['rate 1 when x > 0 and y > 0 { x -= 1; y -= 1 }', false],
    ['rate 1 + y when x > 0 { x -= 1 }', false],
    ['rate 1 { x = 9 - x }', false],
    ['rate 1 { x = (x + 1) mod 10 }', false],
  ])
    it(`${isMonotone ? 'include' : 'exclude'} ${event}`, () => {
      assert.equal(new Derivation(oneEvent(event), unattended()).actions()[0].isMonotone, isMonotone);
    });

  it('are named by check', async () => {
    const said = async (name) =>
      (await run('check', example(name))).diagnostics.find(({ code }) => code === 'monotone');
    const [line, fork] = [await said('queue-line'), await said('fork-join')];
    assert.deepEqual([line.severity, line.line], ['info', 2]);
    assert.match(line.message, /Every event is monotone \(arrive, pass, leave\)/);
    assert.match(fork.message, /Monotone: work, expire\. Not proved monotone: fork, join\./);
  });

  it('come with a warning of faults only where the states were not explored', () => {
    const codes = (isExplored) =>
      checkEnvelope(oneEvent('rate 1 { x += 1 }'), isExplored, unattended()).map(({ code }) => code);
    assert.deepEqual([codes(true), codes(false)], [['monotone'], ['monotone', 'may-fault']]);
  });
});

describe('narrowing', () => {
  // Each expected box is the smallest that holds every successor.
  for (const [event, box, image] of [
    ['when x <= 6 { x += 3 }', [5, 9, 0, 0], [7, 9, 0, 0]],
    ['when x >= 3 { x -= 3 }', [0, 9, 0, 0], [0, 6, 0, 0]],
    ['when x > 0 and y > 0 { x -= 1; y -= 1 }', [2, 5, 0, 3], [1, 5, 0, 2]],
    ['when x < 3 or x > 6 { x = 4 }', [0, 9, 0, 0], [3, 6, 0, 0]],
    ['when x != 0 { x = 0 }', [0, 9, 0, 0], [0, 0, 0, 0]],
    ['when 0.5 * x + 0.2 > 1 { x -= 2 }', [0, 9, 0, 0], [0, 7, 0, 0]],
    ['when x + y <= 7 { x += 2 }', [0, 9, 3, 3], [2, 9, 3, 3]],
    ['{ x = abs(x - y) }', [2, 8, 4, 5], [0, 4, 4, 5]],
  ])
    it(`is tight for ${event}`, () => {
      const derivation = new Derivation(oneEvent(`rate 1 ${event}`), unattended());
      const machine = new BoxMachine(compileEnvelope(derivation, derivation.actions()));
      machine.setKey(keyFromSeed('narrowing'));
      machine.run.seed(0);
      machine.box.set(box);
      machine.run.advanceBox(1);
      assert.deepEqual([...machine.box], image);
    });
});
