import assert from 'node:assert/strict';
import fc from 'fast-check';
import { nthLargest } from '../../core/statistics/selection';

describe('selection', () => {
  it('agrees with sorting, ties included', () => {
    const agrees = (values) =>
      values.toSorted((a, b) => b - a).forEach((value, i) => assert.equal(nthLargest(values, i + 1), value));
    fc.assert(fc.property(fc.array(fc.nat(20), { maxLength: 60, size: 'max' }), agrees), { seed: 1 });
  });
});
