import assert from 'node:assert/strict';
import { Derivation } from '../../core/kernel/envelope/derivation';
import { BoxMachine } from '../../core/kernel/envelope/box-machine';
import { compileEnvelope } from '../../core/kernel/envelope/kernel';
import { levelRange, valueOfLevel } from '../../core/kernel/envelope/levels';
import { NoEnvelope } from '../../core/kernel/envelope/refusal';
import { evaluate, Fault } from '../../core/model/evaluate';
import { keyFromSeed } from '../../core/random/key';
import { Stream } from '../../core/random/stream';
import { unattended } from '../../core/work';
import { arrayModel, energyModel, queueModel } from '../support/array-models';
import { numericModel, trickyModels } from '../support/envelope-models';
import { randomSystem } from '../support/random-programs';
import { instancesOf, proposals, referenceChain, valueIn } from '../support/reference-chain';
import { fitsLaw } from '../support/statistics';

const PROGRAMS = Number(process.env.ENVELOPE_PROGRAMS ?? 20);

/** A model's kernel, with ways to list and step its states. Undefined if it has no envelope. */
function subjectOf(system, name, options) {
  const reward = system.rewards[name.length % system.rewards.length];
  let actions, machine, chain;
  try {
    const derivation = new Derivation(system, unattended(), options);
    actions = derivation.actions();
    machine = new BoxMachine(compileEnvelope(derivation, actions, derivation.rewardBounds(reward)));
  } catch (thrown) {
    if (thrown instanceof NoEnvelope || thrown instanceof Fault) return undefined;
    throw thrown;
  }
  machine.setKey(keyFromSeed(name));
  const stream = new Stream(keyFromSeed(`boxes of ${name}`));
  const owners = system.variables.flatMap((variable) => Array(variable.cellCount).fill(variable));
  const keyOf = (levels) => [...levels].map((level, cell) => valueOfLevel(owners[cell], level)).join();
  const orFault = (compute) => {
    try {
      return compute();
    } catch (thrown) {
      if (thrown instanceof Fault) return undefined;
      throw thrown;
    }
  };
  return {
    system,
    name,
    machine,
    reward,
    keyOf,
    orFault,
    isMonotone: actions.every((action) => action.isMonotone),
    randomBox(openShare = stream.uniform()) {
      return owners.map(levelRange).map(({ low, high }) => {
        const [a, b] = [0, 1].map(() => low + stream.below(high - low + 1));
        if (stream.uniform() > openShare) return [a, a];
        return stream.below(3) ? [Math.min(a, b), Math.max(a, b)] : [low, high];
      });
    },
    /** The allowed ones among some corners and other states of a box. */
    statesOf(box, count = 24) {
      const anyOf = ([low, high]) => low + stream.below(high - low + 1);
      const anyEnd = (ends) => ends[stream.below(2)];
      const states = Array.from({ length: count }, (_, i) => box.map(i % 2 ? anyOf : anyEnd));
      return [...new Map(states.map((state) => [keyOf(state), state]))]
        .filter(([key]) => !system.constraint || orFault(() => valueIn(system, system.constraint, key)))
        .map(([, state]) => state);
    },
    /** The model's own moves from a state; undefined at a fault. */
    rowOf: (key) =>
      system.target
        ? (chain ??= referenceChain(system)).rows.get(key)
        : orFault(() => proposals(system, key)),
    step(state, seed) {
      machine.setLevels(Int32Array.from(state));
      machine.run.seed(seed);
      const fault = machine.run.advanceState(1);
      return { fault, next: machine.getLevels() };
    },
  };
}

function sumOfWeights(system) {
  return instancesOf(system).reduce(
    (sum, { event, locals }) => sum + evaluate(event.intensity, { locals }),
    0,
  );
}

let cache;
function subjects() {
  cache ??= [
    ...Array.from({ length: PROGRAMS }, (_, i) => [
      `program ${i}`,
      randomSystem(i, { target: false, faults: i % 3 === 0 }),
    ]),
    ...Array.from({ length: PROGRAMS }, (_, i) => [`program of reals ${i}`, numericModel(i)]),
    ...Array.from({ length: PROGRAMS }, (_, i) => [`program of arrays ${i}`, arrayModel(i)]),
    ...Array.from({ length: PROGRAMS }, (_, i) => [`program of queues ${i}`, queueModel(i)]),
    ...Array.from({ length: PROGRAMS / 4 }, (_, i) => [`program with a target ${i}`, energyModel(i)]),
    ...trickyModels(),
  ]
    .flatMap(([name, system]) => [
      subjectOf(system, `${name}, unrolled`, {}),
      // With this much, the first few folds of constants are worked out, and the others are left to run.
      subjectOf(system, `${name}, in loops`, { copies: 1, foldWork: name.startsWith('program') ? 500 : 0 }),
    ])
    .filter(Boolean);
  return cache;
}

describe('envelopes of random programs', function () {
  this.timeout(600_000);

  it('are derived for most programs', () => {
    assert.equal(
      subjects().filter(({ name }) => !name.startsWith('program')).length,
      2 * trickyModels().length,
    );
    assert.ok(subjects().length > 7 * PROGRAMS + 2 * trickyModels().length, `${subjects().length} kernels`);
  });

  it("hold every state's successor, and take the same draws", () => {
    let [moves, faults] = [0, 0];
    for (const { name, machine, randomBox, statesOf, step } of subjects())
      for (let seed = 0; seed < 60; seed++) {
        const box = randomBox();
        machine.box.set(box.flat());
        machine.run.seed(seed);
        machine.run.advanceBox(1);
        const [image, generator] = [machine.box.slice(), machine.generator.join()];
        for (const state of statesOf(box)) {
          const { fault, next } = step(state, seed);
          const where = () =>
            `${name}, draw ${seed}: ${state} in ${JSON.stringify(box)} goes to ${next}, box to ${image}`;
          if (fault >= 0) {
            faults++;
            continue;
          }
          if (next.some((level, cell) => level !== state[cell])) moves++;
          if (next.some((level, cell) => level < image[2 * cell] || level > image[2 * cell + 1]))
            assert.fail(where());
          if (machine.generator.join() !== generator) assert.fail(`other draws in ${where()}`);
        }
      }
    assert.ok(moves > 10_000 && faults > 100, `${moves} moves and ${faults} faults`);
  });

  it('make only moves that the model has', () => {
    for (const { name, randomBox, statesOf, step, keyOf, rowOf } of subjects())
      for (const state of statesOf(randomBox(1), 12)) {
        const [key, row] = [keyOf(state), rowOf(keyOf(state))];
        for (let seed = 0; row && seed < 40; seed++) {
          const { fault, next } = step(state, seed);
          if (fault >= 0 || (keyOf(next) !== key && !row.has(keyOf(next))))
            assert.fail(`${name}: ${key} goes to ${keyOf(next)}, with fault ${fault}`);
        }
      }
  });

  it("move each state by the model's own law, and fault where the model does", () => {
    const STEPS = 1500;
    for (const { system, name, machine, randomBox, statesOf, step, keyOf, rowOf } of subjects())
      for (const state of statesOf(randomBox(1), 2)) {
        const key = keyOf(state);
        const row = rowOf(key);
        // The reference knows a target's rows only where they can be reached.
        if (!row && system.target) continue;
        const counts = new Map();
        let faults = 0;
        for (let seed = 0; seed < STEPS; seed++) {
          const { fault, next } = step(state, seed);
          if (fault >= 0) faults++;
          else counts.set(keyOf(next), (counts.get(keyOf(next)) ?? 0) + 1);
        }
        assert.equal(faults > 0, !row, `${name}: ${faults} faults in ${key}`);
        if (!row) continue;
        const scale = machine.kernel.totalWeight / (system.selection === 'weight' ? sumOfWeights(system) : 1);
        const others = [...new Set([...row.keys(), ...counts.keys()])].filter((next) => next !== key);
        const law = others.map((next) => (row.get(next) ?? 0) / scale);
        const stays = 1 - law.reduce((a, b) => a + b, 0);
        assert.ok(stays > -1e-9, `${name}: the rates of ${key} exceed their bound`);
        const observed = [...others, key].map((next) => counts.get(next) ?? 0);
        assert.ok(
          fitsLaw(observed, [...law, Math.max(0, stays)], 1e-9),
          `${name}: from ${key}, ${observed} against ${law}`,
        );
      }
  });

  it('keep the order of states wherever that was proved', () => {
    const monotone = subjects().filter(({ isMonotone, system }) => isMonotone && !system.constraint);
    assert.ok(monotone.length >= 4);
    for (const { name, randomBox, step } of monotone)
      for (let seed = 0; seed < 300; seed++) {
        const box = randomBox();
        const [lower, upper] = [0, 1].map((end) =>
          step(
            box.map((ends) => ends[end]),
            seed,
          ),
        );
        if (lower.fault < 0 && upper.fault < 0)
          assert.ok(
            lower.next.every((level, cell) => level <= upper.next[cell]),
            name,
          );
      }
  });

  it('bound rewards', () => {
    for (const { system, name, machine, reward, randomBox, statesOf, keyOf, orFault } of subjects())
      for (let round = 0; round < 6; round++) {
        const box = randomBox();
        machine.box.set(box.flat());
        const [low, high] = [machine.run.rewardLow(), machine.run.rewardHigh()];
        for (const state of statesOf(box)) {
          const value = orFault(() => valueIn(system, reward.value, keyOf(state)));
          assert.ok(
            value === undefined ? low < high : low <= value && value <= high,
            `${name}: ${value} outside ${low}..${high}`,
          );
        }
      }
  });
});
