import type { DrawnMap, WholeDiagram } from '../../../core/report/perfect';

/** Starts one trajectory in each state and follows `steps`: how many are in each state at each time. */
export function follow(stateCount: number, steps: readonly DrawnMap[]): number[][] {
  const loads = [new Array<number>(stateCount).fill(1)];
  for (const { image } of steps) {
    const next = new Array<number>(stateCount).fill(0);
    loads[loads.length - 1].forEach((load, state) => (next[image[state]] += load));
    loads.push(next);
  }
  return loads;
}

export function occupied(loads: readonly number[]): number[] {
  return loads.flatMap((load, state) => (load > 0 ? state : []));
}

/**
 * Some samplers go straight to a horizon that works. The replay still starts with the shorter ones
 * that would have failed on the same draws, since they are why it goes back so far.
 */
export function attemptsOf({ states, steps, attempts, stoppedOn }: WholeDiagram): number[] {
  if (attempts.length > 1 || stoppedOn) return attempts;
  const fails = (horizon: number): boolean =>
    occupied(follow(states.length, steps.slice(-horizon))[horizon]).length > 1;
  const shorter = [];
  for (let horizon = 1; horizon < steps.length && fails(horizon); horizon *= 2) shorter.push(horizon);
  return [...shorter, ...attempts];
}

/** A moment of one attempt: it started at time `-horizon`, and has made `done` steps. */
export interface Moment {
  attempt: number;
  horizon: number;
  done: number;
}

/** Every moment of every attempt, in the order that the algorithm lives them. */
export function momentsOf(attempts: readonly number[]): Moment[] {
  return attempts.flatMap((horizon, attempt) =>
    Array.from({ length: horizon + 1 }, (_, done) => ({ attempt, horizon, done })),
  );
}
