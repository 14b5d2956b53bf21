import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertClose, codesOf, example, rewardOf, ROOT, run } from '../../support/run';

const expected = JSON.parse(readFileSync(join(ROOT, 'test/fixtures/expected-examples.json'), 'utf8'));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const upTo = (count) => [...Array(count).keys()];
const spinsOf = ({ state }) => JSON.parse(state.slice(2)).flat();

function assertGibbs({ distribution }, energy) {
  const weights = distribution.map((entry) => Math.exp(-energy(spinsOf(entry))));
  const total = sum(weights);
  distribution.forEach(({ value }, state) => assertClose(value, weights[state] / total, 1e-8));
}

async function assertUniform(name, states) {
  const report = await run('solve', example(name));
  assert.equal(report.model.states, states);
  assert.deepEqual(codesOf(report), []);
  for (const { value } of report.distribution) assertClose(value, 1 / states, 1e-8);
  return report;
}

describe('the example event models', () => {
  for (const [key, { states, rewards }] of Object.entries(expected)) {
    const [name, , setting] = key.split(' ');
    if (!/^var /m.test(example(name)) || states === 'inf') continue;
    it(`${key} has its known states and rewards`, async () => {
      const report = await run('solve', example(name), { set: setting });
      assert.equal(report.model.states, states);
      for (const [reward, value] of Object.entries(rewards))
        assertClose(rewardOf(report, reward).value, value, 1e-9);
    });
  }

  it("gives the exact column of Nasroallah's table 2", async () => {
    const byFailures = ['0.199501', '0.099751', '0.049875', '0.024938', '0.002494'];
    const { distribution } = await run('solve', example('four-components'));
    assert.equal(distribution.length, 16);
    for (const { state, value } of distribution)
      assert.equal(value.toFixed(6), byFailures[state.split('true').length - 1]);
  });

  it('samples the Gibbs law on a torus, by heat bath and by Metropolis', async () => {
    const bonds = (s) =>
      sum(upTo(9).map((at) => s[at] * (s[(at + 3) % 9] + s[at - (at % 3) + ((at + 1) % 3)])));
    for (const name of ['ising', 'ising-metropolis'])
      assertGibbs(await run('solve', example(name)), (s) => -0.3 * bonds(s));
  });

  it('samples the Gibbs law with any couplings and fields', async () => {
    const A = [
      [0, 1, 0, -0.5],
      [0, 0, 0.7, 0],
      [0.2, 0, 0, 1],
      [0, -0.3, 0, 0],
    ];
    const B = [0.3, 0, -0.2, 0.1];
    const energy = (s) => -sum(upTo(4).map((i) => s[i] * (B[i] + sum(upTo(4).map((j) => A[i][j] * s[j])))));
    assertGibbs(await run('solve', example('ising-couplings')), (s) => 0.4 * energy(s));
  });

  it('misses the Gibbs law when spins are redrawn in parallel', async () => {
    const { distribution } = await run('solve', example('ising-parallel'), { set: 'h=0' });
    const weights = distribution
      .map(spinsOf)
      .map((s) => Math.exp(0.3 * sum(upTo(4).map((i) => s[i] * s[(i + 1) % 4]))));
    const distance =
      sum(distribution.map(({ value }, state) => Math.abs(value - weights[state] / sum(weights)))) / 2;
    assert.equal(distance.toFixed(3), '0.065');
  });

  it('corrects an independent proposal', async () => {
    const { distribution } = await run('solve', example('metropolis-independent'));
    assert.equal(distribution.length, 9);
    distribution.forEach(({ value }, x) => assertClose(value, (0.7 ** x * 0.3) / (1 - 0.7 ** 9)));
  });

  it('samples permutations uniformly', async () => {
    const report = await assertUniform('permutations', 120);
    assertClose(rewardOf(report, 'fixed_points').value, 1);
    assertClose(rewardOf(report, 'inversions').value, 5);
  });

  // OEIS A003024 and A082402 count these graphs.
  it('samples DAGs uniformly', async () => {
    assertClose(rewardOf(await assertUniform('dags-all', 543), 'in_one_piece').value, 446 / 543);
    await assertUniform('dags-triangle', 446);
    await assertUniform('derangements', 44);
  });
});
