/** What one run earns and where it ends, over the runs that were completed. */
import type { StateNames } from '../../model/chain';
import { stateName } from '../../model/state-names';
import type { Estimate, Law } from '../../report/report';
import type { Simulation } from '../../report/simulate';
import { boundedMeanInterval, type Summary } from '../../statistics/bounded-mean';
import type { Span } from '../../statistics/bounds';
import { proportionInterval } from '../../statistics/intervals';
import type { Job } from './job';
import type { Tally } from './tally';

type PerRun = Pick<Simulation, 'accumulated' | 'finalRewards' | 'duration'>;

export function perRun(
  { layout, observables, hasTarget, isDiscrete }: Job,
  tally: Tally,
  confidence: number,
): PerRun {
  if (tally.runs === 0) return {};
  const isFixed = !hasTarget && (isDiscrete || layout.unit === 'time');
  const time = layout.length - layout.burnIn;
  const times: Span = isFixed ? { low: time, high: time } : { low: 0, high: Infinity };
  const isCutShort = layout.isOpenEnded && tally.runs > tally.endings.hit + tally.endings.missed;

  const mean = (summary: Summary, span: Span): Estimate =>
    span.low === span.high ? { value: span.low, ...span } : boundedMeanInterval(summary, span, confidence);
  /** Of a quantity that grows at a rate within `rates`. Runs that met the limit had more to earn. */
  const total = (summary: Summary, rates: Span): Estimate => {
    const ends = [rates.low, rates.high].flatMap((rate) => [rate * times.low || 0, rate * times.high || 0]);
    return {
      ...mean(summary, { low: Math.min(...ends), high: Math.max(...ends) }),
      ...(isCutShort && rates.low < 0 && { low: '-inf' }),
      ...(isCutShort && rates.high > 0 && { high: 'inf' }),
    };
  };
  const rewards = observables.filter(({ isReward }) => isReward);
  return {
    accumulated: rewards.map(({ name, span, spanBeforeEnd = span }, i) => ({
      name,
      ...total(tally.accumulated[i], spanBeforeEnd),
    })),
    finalRewards: rewards.map(({ name, span }, i) => ({ name, ...mean(tally.finalValues[i], span) })),
    ...(!isFixed && { duration: total(tally.duration, { low: 1, high: 1 }) }),
  };
}

export function finalLaw(names: StateNames, counts: Float64Array, runs: number, confidence: number): Law {
  const intervals = new Map<number, Estimate>();
  return {
    values: counts.map((count) => count / runs),
    entry(state) {
      const count = counts[state];
      const interval = intervals.get(count) ?? proportionInterval(count, runs, confidence);
      intervals.set(count, interval);
      return { state: stateName(names, state), ...interval };
    },
  };
}
