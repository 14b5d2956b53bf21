import type { Estimate } from '../report/report';
import { betaQuantile, normalCritical } from './quantiles';

/** Below this many successes or failures, Wilson's interval covers too seldom. */
const FEW = 30;

/** An interval for a probability from independent trials: Wilson's, or Clopper-Pearson's near 0 and 1. */
export function proportionInterval(successes: number, trials: number, confidence: number): Estimate {
  const value = successes / trials;
  const failures = trials - successes;
  if (Math.min(successes, failures) < FEW) {
    const tail = (1 - confidence) / 2;
    return {
      value,
      low: successes === 0 ? 0 : betaQuantile(tail, successes, failures + 1),
      high: failures === 0 ? 1 : betaQuantile(1 - tail, successes + 1, failures),
    };
  }
  const pseudoTrials = normalCritical(confidence) ** 2;
  const centre = (successes + pseudoTrials / 2) / (trials + pseudoTrials);
  const halfWidth = Math.sqrt(pseudoTrials * (value * failures + pseudoTrials / 4)) / (trials + pseudoTrials);
  return { value, low: centre - halfWidth, high: centre + halfWidth };
}

/**
 * The least relative half-width that so many independent values can justify, however alike they were:
 * a kind of value with this chance could well have been missed (the rule of three).
 */
export function leastHalfWidth(count: number, confidence: number): number {
  return -Math.log(1 - confidence) / count;
}
