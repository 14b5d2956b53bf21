import type { Solver } from '../linear/solver';
import { applyPower, doublings, requireRoom } from './powers';
import { type Step, stepCost } from './step';
import { evolveBySteps } from './stepping';

/** Bracketing a time and then halving the bracket covers it up to this many times. */
const SEARCH_PASSES = 3;

/** Moves a law forward by `span` times a power of two: what searches and pictures over time need. */
export interface Clock {
  span: number;
  advance(law: Float64Array, level: number): Float64Array;
  /** About the longest time that a search can afford. */
  reach: number;
  /** The transition matrix over such a time, if the clock is dense. */
  power?(level: number): Float64Array;
}

export function denseClock(step: Step, span: number, solver: Solver): Clock {
  const source = doublings(step, span, solver);
  const powers: Float64Array[] = [];
  const power = (level: number) => {
    requireRoom(step.moves.size, level + 6, solver);
    while (powers.length <= level) powers.push(source.next().value);
    return powers[level];
  };
  return { span, reach: Infinity, power, advance: (law, level) => applyPower(power(level), 'forward', law) };
}

export function sparseClock(step: Step, span: number, { effort }: Solver): Clock {
  const stepping = { direction: 'forward', cutOff: 1e-17 } as const;
  return {
    span,
    reach: effort.remaining / (SEARCH_PASSES * stepCost(step) * step.rate),
    advance: (law, level) => evolveBySteps(step, law, span * 2 ** level, stepping, effort).final,
  };
}
