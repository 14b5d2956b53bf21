import assert from 'node:assert/strict';
import { assertClose, attempt, codesOf, example, rewardOf, run } from '../../support/run';

const walk = (top, start) => `dtmc
  var x : 0..${top} = ${start}
  event up when x < ${top} { x += 1 }
  event down when x > 0 { x -= 1 }
  reward mean = x
`;

async function meanOf(text) {
  const report = await run('solve', text);
  assert.deepEqual(codesOf(report), []);
  return rewardOf(report, 'mean').value;
}

describe('weights and chances at the ends of the range of a double', () => {
  it('takes a target whose weight no double can hold', async () => {
    const weights = [0, 1, 2, 3].map(Math.exp);
    assertClose(
      await meanOf(`${walk(3, 0)}target exp(5000 + x) * prod(1e10 for k in 1..100 + 0 * x)`),
      weights.reduce((sum, weight, x) => sum + x * weight, 0) / weights.reduce((a, b) => a + b),
      1e-9,
    );
  });

  // On so fine a grid the sums are those of the beta and Dirichlet laws, to rounding.
  it('keeps the tails of a likelihood that underflows', async () => {
    const likelihood = `${walk(500, 200)}let p = x / 500\ntarget p^440 * (1 - p)^660`;
    assertClose(await meanOf(likelihood), (500 * 441) / 1102, 1e-9);
  });

  it('does so where the ranges do not prove the factors positive', async () => {
    const simplex = `${walk(100, 25)}var y : 0..100 = 25
      event north when y < 100 { y += 1 }
      event south when y > 0 { y -= 1 }
      constraint x + y <= 100
      target (x / 100)^200 * (y / 100)^200 * ((100 - x - y) / 100)^400`;
    assertClose(await meanOf(simplex), (100 * 201) / 803, 1e-9);
  });

  it('joins the modes of a mixture across a valley that underflows', async () => {
    const bump = (centre) => `exp(-700 - (x - ${centre})^2 / 8)`;
    for (const mixture of [
      `${bump(20)} + 3 * ${bump(80)}`,
      `sum((1 + 2 * k) * ${bump('20 - 60 * k')} for k in 0..1)`,
    ])
      assertClose(await meanOf(`${walk(100, 20)}target ${mixture}`), 65, 1e-9);
  });

  it('names a negative weight', async () => {
    for (const weight of ['2 - x', 'exp(-1000 * x) * (1 - 2 * x)']) {
      const { report } = await attempt('solve', `${walk(3, 0).replace('x += 1', 'x = 3')}target ${weight}`);
      assert.match(report.diagnostics[0].message, /target, in the state x=3: the weight is negative/);
    }
  });

  describe('wells that only an underflowing move joins', () => {
    const events = `${walk(2, 0)}energy [0, 2000, 1][x]\nreward far = x == 2`;
    const listed =
      'dtmc\nmatrix {\n1/2 1/2 0\n1/2 0 1/2\n0 1/2 1/2\n}\nenergy [0, 2000, 1]\nreward far = state == 3';

    it('get their shares from the target', async () => {
      for (const text of [events, listed]) {
        const report = await run('solve', text);
        assert.deepEqual(codesOf(report), ['underflow']);
        assertClose(rewardOf(report, 'far').value, 1 / (1 + Math.E));
      }
    });

    it('are refused wherever the moves themselves would decide the answer', async () => {
      const questions = [
        ['solve', { until: 'far' }],
        ['solve', { distance: 0.1 }],
        ['perfect', {}],
        ['coupling', {}],
        ['regenerative', {}],
        ['regenerative', { estimator: 'rare' }],
        ['simulate', {}],
        ['convert', { out: 'wells.csv' }],
      ] as const;
      for (const text of [events, listed])
        for (const [command, options] of questions) {
          const { report, status } = await attempt(command, text, options);
          assert.deepEqual([command, status, codesOf(report)], [command, 3, ['underflow']]);
        }
    });

    it('are refused where there is no target to go by', async () => {
      const { report, status } = await attempt('solve', 'ctmc\na -> b : 1e-323\nb -> a : 1.2e-323');
      assert.deepEqual([status, codesOf(report)], [3, ['underflow']]);
    });
  });

  it('is not misled by an underflowing move that is no barrier', async () => {
    assertClose(await meanOf(`${walk(2, 0)}energy [0, 1, 2000][x]`), 1 / (1 + Math.E));
    // One side of the ring climbs in steps that a double holds, and the other in one leap.
    const ring = `dtmc
      var x : 0..7 = 0
      event turn(d in 0..1) { x = (x + 2 * d - 1) mod 8 }
      energy [0, 600, 1200, 1800, 1200, 600, 1, 3000][x]
      reward mean = x`;
    assertClose(await meanOf(ring), 6 / (1 + Math.E));
    const { report } = await attempt('solve', `${ring}\nreward home = x == 0`, { until: 'home' });
    assert.deepEqual(codesOf(report), ['underflow']);
  });

  it('keeps a cold symmetric model symmetric', async () => {
    for (const beta of [4, 6]) {
      const report = await run('solve', `${example('ising')}reward up = sum(s) > 0`, { set: `beta=${beta}` });
      assert.deepEqual(codesOf(report), []);
      assertClose(rewardOf(report, 'up').value, 0.5, 1e-9);
    }
  });
});
