import chiSquareQuantile from '@stdlib/stats-base-dists-chisquare-quantile';
import assert from 'node:assert/strict';
import { numeric } from '../../core/report/report';

/** The chance that one statistical assertion rejects a correct sampler, over the choice of seed. */
export const FALSE_ALARM = 1e-6;

/** Pass as `confidence`, so that `assertCovers` has the false-alarm rate above. */
export const CONFIDENCE = 1 - FALSE_ALARM;

export function assertCovers(estimate, truth) {
  const { low, high } = estimate;
  assert.ok(
    Number.isFinite(low) && Number.isFinite(high),
    `no bounded interval in ${JSON.stringify(estimate)}`,
  );
  assert.ok(
    numeric(low) <= truth && truth <= numeric(high),
    `${truth} is outside ${JSON.stringify(estimate)}`,
  );
}

/** Pearson's test of independent draws, pooling neighbours until each cell expects 10. */
export function fitsLaw(counts, probabilities, falseAlarm = FALSE_ALARM) {
  assert.equal(counts.length, probabilities.length);
  const total = counts.reduce((sum, count) => sum + count, 0);
  const cells = [{ observed: 0, expected: 0 }];
  for (let i = 0; i < counts.length; i++) {
    if (probabilities[i] === 0 && counts[i] > 0) return false;
    if (cells.at(-1).expected >= 10) cells.push({ observed: 0, expected: 0 });
    cells.at(-1).observed += counts[i];
    cells.at(-1).expected += total * probabilities[i];
  }
  if (cells.length > 1 && cells.at(-1).expected < 10) {
    const last = cells.pop();
    cells.at(-1).observed += last.observed;
    cells.at(-1).expected += last.expected;
  }
  const statistic = cells.reduce(
    (sum, { observed, expected }) => sum + (observed - expected) ** 2 / expected,
    0,
  );
  return cells.length === 1 || statistic <= chiSquareQuantile(1 - falseAlarm, cells.length - 1);
}
