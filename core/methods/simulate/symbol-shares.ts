import type { Law } from '../../report/report';
import { shareInterval, toEstimate } from '../../statistics/bounds';
import { proportionInterval } from '../../statistics/intervals';
import { studentCritical } from '../../statistics/quantiles';
import { ratioError } from '../../statistics/ratios';
import type { Tally } from './tally';

/**
 * The share of each symbol in a source's runs. Where a share never varied, all that bounds it is that each
 * run began with an independent, exact sample.
 */
export function symbolShares(symbols: string[], { occupancy, byRun }: Tally, confidence: number): Law {
  return {
    values: occupancy.value,
    entry(symbol) {
      const state = symbols[symbol];
      const share = Math.min(1, occupancy.value[symbol]);
      if (occupancy.count < 2) return { state, value: share, low: 0, high: 1 };
      if (share === 0 || share === 1)
        return { state, ...proportionInterval(share * byRun.count, byRun.count, confidence) };
      const halfWidth = studentCritical(confidence, occupancy.count - 1) * ratioError(occupancy, symbol);
      return { state, ...toEstimate(shareInterval(share, 1 - share, halfWidth / (share * (1 - share)))) };
    },
  };
}
