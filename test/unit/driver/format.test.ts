import assert from 'node:assert/strict';
import { formatEstimate, formatExact } from '../../../core/report/format';

describe('an estimate as text', () => {
  it('keeps commas for parting the ends of its interval', () => {
    assert.equal(formatEstimate({ value: 65792, low: 10412.5, high: 232000 }), '65792 [10400, 232000]');
    assert.equal(formatEstimate({ value: 65792 }), '65,792');
  });

  it('shows the exact value inside a tight interval that holds it', () => {
    assert.equal(
      formatExact(0.12345674, { value: 0.1234567, low: 0.1234566, high: 0.1234568 }),
      '0.12345674',
    );
  });
});
