import { type Effort, OverBudget } from '../linear/effort';
import { moverOf } from './mover';
import { exactly, poisson, poissonSpread, type StepCount } from './poisson';
import { isSettled, type Limit } from './settling';
import { addMultiple, type Direction, type Step, stepCost } from './step';

export interface Evolution {
  /** The vector after the time has passed. */
  final: Float64Array;
  /** Its integral over that time; in a DTMC, its sum over the steps before the last. */
  integral: Float64Array;
  /** Set if it reached its limit early, and was taken to stay there. */
  settledAt?: Limit;
}

interface Stepping {
  direction: Direction;
  /** Poisson weights below this share of the largest are dropped. */
  cutOff: number;
  /** Where the vector tends. Once it is there, the remaining steps are skipped. */
  limit?: Limit;
  /** Once this says no, the steps are over budget. */
  shouldGoOn?: (vector: Float64Array, steps: number) => boolean;
}

export function steppingCost(step: Step, time: number, cutOff: number): number {
  const mean = step.rate * time;
  return stepCost(step) * (step.kind === 'dtmc' ? time : mean + poissonSpread(mean, cutOff));
}

/** Moves a vector one sparse step at a time; a CTMC takes a Poisson number of them (uniformisation). */
export function evolveBySteps(
  step: Step,
  start: Float64Array,
  time: number,
  { direction, cutOff, limit, shouldGoOn }: Stepping,
  effort: Effort,
): Evolution {
  if (!limit) effort.expect(steppingCost(step, time, cutOff));
  const mean = Math.min(step.rate * time, Number.MAX_SAFE_INTEGER);
  // The weights are built only when they are near: at a very long horizon they never are.
  const surelyMore = mean - poissonSpread(mean, cutOff);
  let count: StepCount | undefined;
  const final = new Float64Array(start.length);
  const { vectors, total: integral, move } = moverOf(step, direction);
  let [vector, next] = vectors;
  vector.set(start);
  integral.fill(0);
  for (let steps = 0; ; steps++) {
    if (steps >= surelyMore) count ??= step.kind === 'dtmc' ? exactly(time) : poisson(mean, cutOff);
    if (limit && !count && steps % 32 === 0 && isSettled(vector, limit))
      return settled(limit, integral.slice(), time - steps / step.rate);
    if (shouldGoOn?.(vector, steps) === false) throw new OverBudget();
    const index = count ? steps - count.first : -1;
    if (count && index >= 0) addMultiple(final, count.weights[index], vector);
    if (count && index === count.weights.length - 1) return { final, integral: integral.slice() };
    effort.spend(stepCost(step), 'Stepping through time', Math.min(1, steps / mean));
    const timeAtStep = (count && index >= 0 ? count.beyond[index] : 1) / step.rate;
    move(vector, next, timeAtStep);
    [vector, next] = [next, vector];
  }
}

/** Finishes an evolution that is at its limit with `timeLeft` still to go. */
export function settled(limit: Limit, integralSoFar: Float64Array, timeLeft: number): Evolution {
  return {
    final: limit.values,
    integral: addMultiple(integralSoFar, timeLeft, limit.values),
    settledAt: limit,
  };
}
