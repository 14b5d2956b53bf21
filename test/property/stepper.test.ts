import assert from 'node:assert/strict';
import { Refusal } from '../../core/diagnostics';
import { createStepper } from '../../core/kernel/create-stepper';
import { keyFromSeed } from '../../core/random/key';
import { unattended } from '../../core/work';
import { randomSystem } from '../support/random-programs';
import { referenceChain, referenceRow, sameRow, valueIn } from '../support/reference-chain';
import { movesOf, started } from '../unit/events/support';

const PROGRAMS = Number(process.env.PROGRAMS ?? 100);

/** The moves and the rewards of the stepper's state. */
function assertAgrees(system, stepper, row, label) {
  const key = stepper.getState().join();
  const expected = new Map([...row].filter(([next]) => next !== key));
  assert.ok(sameRow(movesOf(stepper), expected), `${label}: moves from ${key}`);
  for (const [at, { value }] of system.rewards.entries()) {
    const truth = valueIn(system, value, key);
    assert.ok(
      Math.abs(stepper.rewards()[at] - truth) <= 1e-11 * (1 + Math.abs(truth)),
      `${label}: reward ${at}`,
    );
  }
}

/** Follows a path, and compares all that is kept up to date with the interpreter after each step. */
function followPath(system, { initial, rows }, label) {
  const stepper = createStepper(system, { clock: 'mean' }, unattended());
  stepper.seed(keyFromSeed(label));
  stepper.drawInitial();
  const home = stepper.getState();
  stepper.setHome(home);
  assert.ok(initial.has(home.join()), label);
  let moved = 0;
  for (let step = 0; step < 40; step++) {
    const key = stepper.getState().join();
    assertAgrees(system, stepper, rows.get(key), label);
    assert.equal(stepper.isHome(), key === home.join(), label);
    const forced = step % 4 === 3 && stepper.successors().at(-1);
    if (forced) stepper.apply(forced.changes);
    else stepper.advance({ steps: 1 });
    const next = stepper.getState().join();
    assert.ok(next === key || rows.get(key).has(next), `${label}: from ${key} to ${next}`);
    if (next !== key) moved++;
  }
  return moved;
}

describe('the stepper on random programs', () => {
  it('agrees with the interpreter after every step', () => {
    let moved = 0;
    for (let seed = 0; seed < PROGRAMS; seed++) {
      const system = randomSystem(`step ${seed}`, { maxStates: 100 });
      moved += followPath(system, referenceChain(system), `seed ${seed}`);
    }
    assert.ok(moved > 5 * PROGRAMS, `only ${moved} steps moved`);
  });

  it('keeps long sums, rates and energies up to date in models too large to list', () => {
    let moved = 0;
    for (let seed = 0; seed < PROGRAMS / 2; seed++) {
      const system = randomSystem(`wide ${seed}`, { wide: true });
      const stepper = started(system, { clock: 'mean' });
      const start = stepper.getState().join();
      for (let round = 0; round < 2; round++) {
        stepper.advance({ steps: 300 });
        const key = stepper.getState().join();
        assertAgrees(system, stepper, referenceRow(system, key), `seed ${seed}`);
        if (key !== start) moved++;
      }
    }
    assert.ok(moved > PROGRAMS / 2, `only ${moved} paths moved`);
  });

  it('raises no fault that the interpreter does not, and refuses cleanly otherwise', () => {
    let refused = 0;
    for (let seed = 0; seed < PROGRAMS; seed++) {
      const system = randomSystem(`step faults ${seed}`, { faults: true, maxStates: 60 });
      let expected;
      try {
        expected = referenceChain(system);
      } catch {
        try {
          const stepper = createStepper(system, { clock: 'sampled' }, unattended());
          stepper.seed(keyFromSeed('faults'));
          stepper.record({ steps: 20 }, 50, Infinity, 'initial');
        } catch (thrown) {
          assert.ok(thrown instanceof Refusal, thrown);
          refused++;
        }
        continue;
      }
      followPath(system, expected, `seed ${seed}`);
    }
    assert.ok(refused > PROGRAMS / 10, `only ${refused} programs were refused`);
  });
});
