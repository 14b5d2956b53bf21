import { normalize } from '../linear/system';

/** The law of a number of steps, from `first` on; `beyond[k]` is the chance of more than `first + k`. */
export interface StepCount {
  first: number;
  weights: Float64Array;
  beyond: Float64Array;
}

export function exactly(steps: number): StepCount {
  return { first: steps, weights: Float64Array.of(1), beyond: Float64Array.of(0) };
}

/** How far from its mean a Poisson weight can still exceed `cutOff` times the largest. */
export function poissonSpread(mean: number, cutOff: number): number {
  const nats = -Math.log(cutOff);
  return Math.sqrt(2 * nats * mean) + nats / 3 + 2;
}

/**
 * Poisson weights above `cutOff` times the largest. They are built outward from the mode, as by Fox and
 * Glynn (1988), because exp(-mean) underflows.
 */
export function poisson(mean: number, cutOff: number): StepCount {
  const mode = Math.floor(mean);
  const [below, above]: number[][] = [[], []];
  for (let k = mode, weight = k / mean; k > 0 && weight > cutOff; weight *= --k / mean) below.push(weight);
  for (let k = mode, weight = 1; weight > cutOff; weight *= mean / ++k) above.push(weight);
  const weights = normalize(Float64Array.from(below.reverse().concat(above)));
  const beyond = new Float64Array(weights.length);
  for (let k = weights.length - 2; k >= 0; k--) beyond[k] = beyond[k + 1] + weights[k + 1];
  return { first: mode - below.length, weights, beyond };
}
