import assert from 'node:assert/strict';
import { measureCoverage, PAPER_MODELS } from '../../support/coverage';
import { example } from '../../support/run';
import { fitsLaw } from '../../support/statistics';

const SEEDS = 150;

/** Intervals at 60% miss often enough that a few seeds tell the right width from half or twice it. */
describe('the coverage of regenerative intervals', () => {
  const [model] = PAPER_MODELS;
  const isAbout = (level) => (share) => fitsLaw([share * SEEDS, (1 - share) * SEEDS], [level, 1 - level]);

  for (const options of [
    { estimator: 'vasd' },
    { resamples: 200 },
    { estimator: 'classic' },
    { split: 0.5 },
    { estimator: 'rare' },
  ]) {
    it(`is the confidence level, with ${JSON.stringify(options)}`, async () => {
      const { trusted, shares } = await measureCoverage(
        model,
        example(model.file),
        { ...options, steps: 5000, confidence: 0.6 },
        SEEDS,
      );
      assert.deepEqual([trusted, shares.size], [SEEDS, 5]);
      assert.ok([...shares.values()].every(isAbout(0.6)), JSON.stringify([...shares]));
    });
  }

  it('is seen to fail when the rates are 10% off', async () => {
    const { shares } = await measureCoverage(
      model,
      example(model.file),
      { set: 'lambda=0.11', steps: 5000, confidence: 0.6 },
      SEEDS,
    );
    assert.ok(![...shares.values()].some(isAbout(0.6)));
  });
});
