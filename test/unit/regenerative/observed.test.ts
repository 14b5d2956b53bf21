import assert from 'node:assert/strict';
import { estimateFromPath } from '../../../core/methods/regenerative/observed';
import { keyFromSeed } from '../../../core/random/key';
import { assertClose } from '../../support/run';

const names = ['x1', 'x2', 'x3', 'x4'];
const entries = ({ distribution }) => names.map((_, state) => distribution.entry(state));

describe('the all-states estimator on an observed path', () => {
  const states = [...'13213231213214232132412341'].map((digit) => Number(digit) - 1);

  it("finds 7, 7, 6 and 2 cycles in the paper's worked path", () => {
    const result = estimateFromPath({ names, states, holding: [1, 1, 1, 1] }, 0.95);
    assert.deepEqual(
      entries(result).map(({ cycles }) => cycles),
      [7, 7, 6, 2],
    );
    assert.deepEqual(
      result.diagnostics.map(({ code }) => code),
      ['few-cycles'],
    );
  });

  it('weighs each visit by its mean holding time', () => {
    const result = estimateFromPath({ names, states, holding: [1, 2, 3, 4] }, 0.95);
    [7, 16, 21, 12].forEach((time, state) => assertClose(entries(result)[state].value, time / 56));
  });

  it('resamples as many cycles as there are', () => {
    const bootstrap = { key: keyFromSeed('1'), resamples: 4000 };
    const [first] = entries(estimateFromPath({ names, states, holding: [1, 1, 1, 1] }, 0.95, bootstrap));
    // The cycles of x1 last 3, 4, 2, 3, 5, 4 and 4: their mean has this spread, and its inverse about this.
    const spread = Math.sqrt((95 / 7 - (25 / 7) ** 2) / 7) / (25 / 7) ** 2;
    assertClose(first.bootstrap.deviation, spread, 0.15);
  });

  it('does not guess at a state that is seen only at the end', () => {
    const [, , last] = entries(
      estimateFromPath({ names, states: [0, 1, 0, 1, 2], holding: [1, 1, NaN, NaN] }, 0.95),
    );
    assert.deepEqual(last, { state: 'x3', value: 0, low: 0, high: 1, cycles: 0 });
  });
});
