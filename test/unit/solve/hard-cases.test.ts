import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertClose, attempt, codesOf, example, rewardOf, ROOT, run } from '../../support/run';
import { assertEntries } from '../../support/solving';

const fixture = (...path) => readFileSync(join(ROOT, 'test', 'fixtures', ...path), 'utf8');
const hardCase = (name) => ({ name, text: fixture('hard-cases', name) });
const CASES = JSON.parse(fixture('hard-cases', 'expected.json'));

function assertLaw(entries, expected) {
  assert.equal(entries.length, expected.length);
  assertEntries(
    entries.map(({ value }) => value),
    (state) => expected[state],
    1e-11,
  );
}

async function assertSolved(name, expected, options) {
  const { model, distribution, solution } = await run('solve', hardCase(name), options);
  const { structure } = await run('check', hardCase(name), options);
  const indexOf = ({ state }) => distribution.findIndex((entry) => entry.state === state);
  assert.equal(model.kind, expected.time === 'discrete' ? 'dtmc' : 'ctmc');
  assert.equal(structure.closedClasses, expected.closed_classes.length);
  assert.equal(structure.period, Math.max(...(expected.periods ?? [1])));
  assert.deepEqual(solution.absorption?.states.map(indexOf) ?? [], expected.transient);
  if (expected.unique) assertLaw(distribution, expected.stationary);
  expected.stationary_per_class?.forEach((law, index) => {
    const members = expected.closed_classes[index];
    assert.deepEqual(solution.classes[index].distribution.map(indexOf), members);
    assertLaw(
      solution.classes[index].distribution,
      members.map((state) => law[state]),
    );
  });
  for (const entry of solution.absorption?.states ?? []) {
    const { into_class: into, mean_time: time } = expected.absorption[indexOf(entry)];
    assert.deepEqual([entry.into.map(({ fraction }) => fraction), entry.time.fraction], [into, time]);
  }
}

describe('solve on the hard cases', () => {
  for (const [name, expected] of Object.entries(CASES))
    if (expected.valid === true) it(name, () => assertSolved(name, expected));

  it('reads by-columns.csv by columns only when told to', async () => {
    assert.deepEqual(codesOf((await attempt('solve', hardCase('by-columns.csv'))).report), ['transposed']);
    await assertSolved('by-columns.csv', CASES['by-columns.csv'], { transpose: true });
  });

  it('makes the empty row of counts-with-empty-row.csv absorbing only when told to', async () => {
    const name = 'counts-with-empty-row.csv';
    assert.equal((await attempt('solve', hardCase(name), { normalize: true })).status, 1);
    await assertSolved(name, CASES[name].if_done_is_absorbing, { normalize: true, absorb: true });
  });

  it('rescales the rows of five-digits.csv, and says so', async () => {
    const report = await run('solve', hardCase('five-digits.csv'));
    assert.ok(codesOf(report).includes('row-rounded'));
    assertLaw(report.distribution, CASES['five-digits.csv'].stationary_after_scaling_rows);
  });

  it('rescales weights-not-probabilities.csv only when told to', async () => {
    const name = 'weights-not-probabilities.csv';
    assert.equal((await attempt('solve', hardCase(name))).status, 1);
    assertLaw(
      (await run('solve', hardCase(name), { normalize: true })).distribution,
      CASES[name].stationary_after_scaling_rows,
    );
  });

  it('mixes the classes of start-in-two-classes.csv by the initial law', async () => {
    const name = 'start-in-two-classes.csv';
    const model = `dtmc\nmatrix {\n${hardCase(name).text}}\ninitial { 1: 0.5, 3: 0.5 }`;
    assertLaw((await run('solve', model)).distribution, CASES[name].long_run_from_half_state_0_half_state_2);
  });

  it('gives the passage and return times of mean-first-passage.csv', async () => {
    const name = 'mean-first-passage.csv';
    const { passage } = (await run('solve', hardCase(name), { until: '4' })).solution;
    assert.deepEqual(
      passage.map(({ time }) => time.fraction),
      [...Object.values(CASES[name].mean_steps_to_state_3), '0'],
    );
    const { returnTimes } = (await run('solve', hardCase(name))).solution;
    assert.equal(returnTimes[3].fraction, CASES[name].mean_return_to_state_3);
  });

  it('gives the law of transient-ctmc.csv at each time', async () => {
    for (const [at, expected] of Object.entries(CASES['transient-ctmc.csv'].P00_values))
      assertClose(
        (await run('solve', hardCase('transient-ctmc.csv'), { at })).distribution[0].value,
        Number(expected),
        1e-13,
      );
  });
});

describe('solve on the examples', () => {
  for (const [key, expected] of Object.entries(JSON.parse(fixture('expected-examples.json')))) {
    if (typeof expected.states !== 'number') continue;
    it(key, async () => {
      const [name, set] = key.split(' --set ');
      const report = await run('solve', example(name), { set });
      assert.equal(report.model.states, expected.states);
      if (expected.distribution) assertLaw(report.distribution, expected.distribution);
      for (const [reward, mean] of Object.entries(expected.rewards ?? {}))
        assertClose(rewardOf(report, reward).value, mean, 1e-11);
      for (const [until, mean] of Object.entries(expected.meanTimeUntil ?? {}))
        assert.equal((await run('solve', example(name), { until })).hitting.time.value, mean);
    });
  }

  it('gives fractions for a rational chain, and none for another', async () => {
    const report = await run('solve', example('weather'));
    assert.deepEqual(
      report.distribution.map(({ fraction }) => fraction),
      ['9/28', '5/14', '9/28'],
    );
    assert.equal(rewardOf(report, 'wet').fraction, '9/28');
    const irrational = await run('solve', 'ctmc\na -> b : sqrt(2)\nb -> a : 1');
    assert.equal(irrational.distribution[0].fraction, undefined);
  });

  it('gives no fraction for the mean of an irrational reward', async () => {
    const mean = rewardOf(await run('solve', 'ctmc\na -> b : 1\nb -> a : 1\nreward r = { a: sqrt(2) }'), 'r');
    assert.deepEqual(mean, { name: 'r', value: Math.SQRT2 / 2 });
  });
});
