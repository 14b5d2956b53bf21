import fc from 'fast-check';
import assert from 'node:assert/strict';
import { returnsAlong } from '../../core/methods/regenerative/observed';
import { emptyReturns, stitch } from '../../core/methods/regenerative/returns';
import { addBatch, emptyRatios, mergeRatios, ratioError } from '../../core/statistics/ratios';

const assertNear = (actual, expected) =>
  assert.ok(Math.abs(actual - expected) <= 1e-9 * (1 + Math.abs(expected)), `${actual} is not ${expected}`);

describe('sums that are taken in pieces', () => {
  it('stitching the pieces of a path gives the cycles of the whole', () => {
    const model = { names: ['a', 'b', 'c', 'd'], holding: [1, 0.25, 7, 1e3] };
    fc.assert(
      fc.property(fc.array(fc.array(fc.nat(3), { maxLength: 20 }), { minLength: 1 }), (excursions) => {
        const stitched = emptyReturns(4, 4);
        for (const states of excursions)
          stitch(stitched, returnsAlong({ ...model, states: [0, ...states, 0] }, 4));
        const whole = returnsAlong(
          { ...model, states: [...excursions.flatMap((states) => [0, ...states]), 0] },
          4,
        );
        for (const field of ['visits', 'mean', 'squares', 'head', 'tail', 'buckets'])
          whole[field].forEach((value, i) => assertNear(stitched[field][i], value));
      }),
      { seed: 1 },
    );
  });

  it('merged ratios equal the two-pass formula', () => {
    const batch = fc.record({
      total: fc.integer({ min: -50, max: 50 }),
      weight: fc.integer({ min: 1, max: 30 }),
    });
    fc.assert(
      fc.property(fc.array(fc.array(batch, { minLength: 1 }), { minLength: 2 }), (parts) => {
        const merged = emptyRatios(1);
        for (const part of parts) {
          const ratios = emptyRatios(1);
          for (const { total, weight } of part) addBatch(ratios, [total], weight);
          mergeRatios(merged, ratios);
        }
        const all = parts.flat();
        const sum = (term) => all.reduce((total, one) => total + term(one), 0);
        const time = sum(({ weight }) => weight);
        const ratio = sum(({ total }) => total) / time;
        assertNear(merged.value[0], ratio);
        assertNear(
          ratioError(merged, 0) ** 2,
          (sum(({ total, weight }) => (total - ratio * weight) ** 2) * all.length) /
            (all.length - 1) /
            time ** 2,
        );
      }),
      { seed: 1 },
    );
  });
});
