import assert from 'node:assert/strict';
import { Refusal } from '../../core/diagnostics';
import { classesOf } from '../../core/model/classes';
import { unpackState } from '../../core/model/state-names';
import { toChain } from '../../core/model/to-chain';
import { unattended } from '../../core/work';
import { randomSystem } from '../support/random-programs';
import { cellsOf, referenceChain, sameRow, valueIn } from '../support/reference-chain';

const PROGRAMS = Number(process.env.PROGRAMS ?? 150);

function lexicographic(a, b) {
  const [x, y] = [cellsOf(a), cellsOf(b)];
  return x.map((value, cell) => value - y[cell]).find(Boolean) ?? 0;
}

function assertSameChain(system, expected, label) {
  const chain = toChain(system, unattended());
  const keys = Array.from({ length: chain.size }, (_, state) => unpackState(chain.names, state).join());
  assert.deepEqual(keys, [...expected.rows.keys()].sort(lexicographic), label);
  const rowOf = (states, values) => new Map([...states].map((state, at) => [keys[state], values[at]]));
  assert.ok(sameRow(rowOf(chain.initial.states, chain.initial.probabilities), expected.initial), label);
  for (const [state, key] of keys.entries()) {
    const span = [chain.rowStart[state], chain.rowStart[state + 1]];
    const [targets, values] = [chain.target.slice(...span), chain.value.slice(...span)];
    assert.ok(
      targets.every((to, at) => (at === 0 || to > targets[at - 1]) && values[at] > 0),
      label,
    );
    assert.ok(sameRow(rowOf(targets, values), expected.rows.get(key)), `${label}, row ${key}`);
    for (const [at, { value }] of system.rewards.entries())
      assert.equal(
        chain.rewards[at].values[state],
        valueIn(system, value, key) + 0,
        `${label}, reward ${at}`,
      );
  }
  // A copy is searched without the knowledge that the start reaches every state.
  assert.deepEqual(classesOf(chain), classesOf({ ...chain }), label);
  return chain.size;
}

describe('exploration of random programs', () => {
  it("gives the interpreter's states in order, with its rows and rewards", () => {
    let states = 0;
    for (let seed = 0; seed < PROGRAMS; seed++) {
      const system = randomSystem(seed, { maxStates: 100 });
      states += assertSameChain(system, referenceChain(system), `seed ${seed}`);
    }
    assert.ok(states > 5 * PROGRAMS, `only ${states} states were compared`);
  });

  it('faults exactly where the interpreter does', () => {
    let faulty = 0;
    for (let seed = 0; seed < PROGRAMS; seed++) {
      const system = randomSystem(`faults ${seed}`, { faults: true, maxStates: 60 });
      let expected;
      try {
        expected = referenceChain(system);
      } catch (thrown) {
        assert.ok(thrown instanceof Refusal, thrown);
        assert.throws(() => toChain(system, unattended()), Refusal, `seed ${seed}: ${thrown.message}`);
        faulty++;
        continue;
      }
      assertSameChain(system, expected, `seed ${seed}`);
    }
    assert.ok(faulty > PROGRAMS / 10 && faulty < PROGRAMS * 0.9, `${faulty} programs had a fault`);
  });
});
