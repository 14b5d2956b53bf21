import fc from 'fast-check';
import assert from 'node:assert/strict';
import { numeric } from '../../core/report/report';
import { attempt } from '../support/run';

const rate = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom(0.5, 1, 3) },
  { weight: 3, arbitrary: fc.constant(0) },
  { weight: 1, arbitrary: fc.constantFrom(1e-9, 1e9, 1e-200) },
);

/** Up to four states, of any structure and stiffness. */
const model = fc
  .record({
    kind: fc.constantFrom('dtmc', 'ctmc'),
    size: fc.integer({ min: 1, max: 4 }),
    rates: fc.array(rate, { minLength: 16, maxLength: 16 }),
    scale: fc.constantFrom(1, -2, 1e-200, 1e200),
  })
  .map(({ kind, size, rates, scale }) => {
    const rows = Array.from({ length: size }, (_, from) => {
      const entry = (to) => (kind === 'ctmc' ? rates[4 * from + to] : Math.min(rates[4 * from + to], 3) / 9);
      return Array.from({ length: size }, (_, to) => (to === from ? 'rest' : entry(to))).join(' ');
    });
    return `${kind}\nmatrix {\n${rows.join('\n')}\n}\nreward last = state == ${size}\nreward level = state * ${scale}`;
  });

const count = fc.constantFrom(1, 2, 7, 100, 3000);
const OPTIONS = {
  simulate: fc.oneof(
    fc.record({
      steps: count,
      runs: fc.constantFrom(1, 3, 20),
      until: fc.constantFrom(undefined, undefined, 'last'),
    }),
    fc.record({ steps: count, method: fc.constant('uniformized') }),
    fc.record({ runs: fc.constantFrom(1, 40), until: fc.constant('last') }),
  ),
  regenerative: fc.oneof(
    fc.record({ steps: count, estimator: fc.constantFrom('vasd', 'classic', 'rare') }),
    fc.record({ cycles: count, split: fc.constantFrom(0.01, 0.5, 0.99) }),
    fc.record({ steps: count, resamples: fc.constantFrom(2, 200) }),
    fc.record({ steps: count, until: fc.constant('last') }),
  ),
};

function estimatesIn(part) {
  if (typeof part !== 'object' || part === null) return [];
  return 'value' in part && 'low' in part ? [part] : Object.values(part).flatMap(estimatesIn);
}

describe('the methods that follow paths', () => {
  for (const [command, options] of Object.entries(OPTIONS)) {
    it(`${command} gives ordered intervals and no NaN, or refuses, on any small chain`, async () => {
      let answered = 0;
      await fc.assert(
        fc.asyncProperty(model, options, async (text, chosen) => {
          const limit = ['runSteps=1000', 'cycleSteps=1e4'];
          const { report, status } = await attempt(command, text, { ...chosen, limit, seed: 1 });
          if (status === 0) answered++;
          for (const estimate of estimatesIn(report)) {
            const [low, value, high] = [estimate.low, estimate.value, estimate.high].map(numeric);
            assert.ok(low <= value && value <= high, JSON.stringify(estimate));
          }
        }),
        { seed: 1, numRuns: 100, endOnFailure: true },
      );
      assert.ok(answered > 50);
    });
  }
});
