import assert from 'node:assert/strict';
import { keyFromSeed } from '../../../core/random/key';
import { Stream } from '../../../core/random/stream';
import { addToSummary, boundedMeanInterval, emptySummary } from '../../../core/statistics/bounded-mean';
import { around } from '../../../core/statistics/bounds';
import { variance } from '../../../core/statistics/moments';
import { studentCritical } from '../../../core/statistics/quantiles';
import { assertClose } from '../../support/run';

function summaryOf(count, value) {
  const summary = emptySummary();
  for (let i = 0; i < count; i++) addToSummary(summary, value(i));
  return summary;
}

/** Student's interval, for comparison. */
function meanInterval(moments, confidence) {
  const { count, mean } = moments;
  return around(mean, studentCritical(confidence, count - 1) * Math.sqrt(variance(moments) / count));
}

describe('the interval for a bounded mean', () => {
  it("is Clopper-Pearson's, scaled, on two values", () => {
    // Published ends for 1 success in 10 trials.
    const { low, high } = boundedMeanInterval(
      summaryOf(10, (i) => (i ? 0 : 100)),
      { low: 0, high: 100 },
      0.95,
    );
    assertClose(low, 0.2529, 1e-3);
    assertClose(high, 44.5, 1e-3);
  });

  it('has width when all values are the same, unless no other is possible', () => {
    const same = summaryOf(100, () => 5);
    assertClose(boundedMeanInterval(same, { low: 5, high: 7 }, 0.95).high, 7 - 2 * 0.025 ** 0.01);
    assert.deepEqual(boundedMeanInterval(same, { low: 5, high: 5 }, 0.95), { value: 5, low: 5, high: 5 });
    assert.equal(boundedMeanInterval(same, { low: 0, high: Infinity }, 0.95).high, 'inf');
  });

  it("comes close to Student's in a large sample", () => {
    const summary = summaryOf(1e5, (i) => i % 7);
    const [ours, student] = [
      boundedMeanInterval(summary, { low: 0, high: 6 }, 0.95),
      meanInterval(summary, 0.95),
    ];
    assertClose(ours.high - ours.low, student.high - student.low, 0.01);
  });

  it("covers a rare, large cost as often as it says, where Student's does not", () => {
    const random = new Stream(keyFromSeed('rare'));
    const cost = (u) => (u < 0.004 ? 1000 : u < 0.3 ? 10 : 0);
    const misses = [0, 0];
    for (let trial = 0; trial < 400; trial++) {
      const summary = summaryOf(300, () => cost(random.uniform()));
      [boundedMeanInterval(summary, { low: 0, high: 1000 }, 0.95), meanInterval(summary, 0.95)].forEach(
        ({ low, high }, i) => (misses[i] += low > 6.96 || high < 6.96),
      );
    }
    // At a true rate of 5%, 45 or more misses in 400 have a chance below 1e-6.
    assert.ok(misses[0] < 45 && misses[1] >= 45, String(misses));
  });
});
