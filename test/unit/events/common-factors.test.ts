import assert from 'node:assert/strict';
import { referenceRow, sameRow } from '../../support/reference-chain';
import { fitsLaw } from '../../support/statistics';
import { movesOf, started, systemOf } from './support';

const queues = (serve) => `ctmc
  param n = 12
  var q[n] : 0..3 = 0; var k : 0..2 = 0
  event arrive(i in 0..n-1) rate (1 + i) / n^2 when q[i] < 3 and sum(q) < n div 2 { q[i] += 1 }
  event turn rate 0.3 { k = (k + 1) mod 3 }
  event serve(i in 0..n-1) ${serve} { q[i] = 0 }`;

const SHARED = 'rate 2 * q[i] / sum(q) when q[i] > 0';

describe('rates with a factor common to their instances', () => {
  for (const serve of [
    SHARED,
    'rate (1 + k) * q[i] when k == 0 and q[i + k] > 0',
    'rate (q[i] - 4) * (k - 3)',
  ]) {
    it(`are the reference's along a path: ${serve}`, () => {
      const system = systemOf(queues(serve));
      const stepper = started(system);
      for (let step = 0; step < 100; step++) {
        const key = stepper.getState().join();
        assert.ok(sameRow(movesOf(stepper), referenceRow(system, key)), key);
        stepper.advance({ steps: 1 });
      }
    });
  }

  it('are drawn in proportion', () => {
    const system = systemOf(queues(SHARED));
    const stepper = started(system);
    const start = Int32Array.of(0, 3, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 0);
    const row = referenceRow(system, start.join());
    const counts = new Map([...row.keys()].map((key) => [key, 0]));
    for (let draw = 0; draw < 10_000; draw++) {
      stepper.setState(start);
      stepper.advance({ steps: 1 });
      const key = stepper.getState().join();
      counts.set(key, counts.get(key) + 1);
    }
    const total = [...row.values()].reduce((a, b) => a + b);
    assert.equal(counts.size, row.size);
    assert.ok(
      fitsLaw(
        [...counts.values()],
        [...row.values()].map((rate) => rate / total),
      ),
    );
  });

  it('fault as written', () => {
    const walk = (serve) => () => started(systemOf(queues(serve))).advance({ steps: 500 });
    assert.throws(walk('rate q[i] / sum(q)'), /serve\(i=0\).*'\/' gives no number/);
    assert.throws(walk('rate q[i] * (1 - k)'), /serve\(i=\d+\).*k=2: the rate is negative/);
    assert.throws(walk('rate 1 when k < 2 and q[i + k] > 0'), /serve\(i=11\).*index 12 of q/);
  });

  it('cost no more in a large model', () => {
    const text = queues(SHARED).replace('0..3 = 0', '0..3 = [i mod 3 == 0 for i in 0..n-1]');
    const [small, large] = [300, 30_000].map((n) => started(systemOf(text, `n=${n}`)).stepsPerSlice);
    assert.ok(small < 1.5 * large, `${small} and ${large} steps in a slice`);
  });
});
