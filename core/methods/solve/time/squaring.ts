import { Refusal } from '../../../diagnostics';
import type { Solver } from '../linear/solver';
import { applyPower, doublings, STEPS_PER_SPAN } from './powers';
import { isSettled, type Limit } from './settling';
import { addMultiple, type Direction, type Step } from './step';
import { type Evolution, evolveBySteps, settled } from './stepping';

/** The product of two entries above this does not underflow. */
const SAFE_ENTRY = 1e-150;
/** What underflow may have done is reported from the first of these, and refused from the second. */
const UNDERFLOW = { reported: 1e-280, refused: 1e-12 };

/**
 * How often the shortest span is doubled to make up `time`. A CTMC gets at least as many spans as it
 * has states, so that the few steps allowed in each can lead anywhere.
 */
export function doublingsFor({ kind, rate, moves }: Step, time: number): number {
  if (kind === 'dtmc') return Math.floor(Math.log2(Math.max(1, time)));
  return Math.ceil(Math.max(Math.log2(rate / STEPS_PER_SPAN) + Math.log2(time), Math.log2(moves.size)));
}

/** `time` over 2 to a power, which may itself be too large for a double. */
export function halved(time: number, times: number): number {
  return time / 2 ** Math.floor(times / 2) / 2 ** Math.ceil(times / 2);
}

/** Moves a vector by the matrices of ever longer spans, and stops early if it reaches `limit`. */
export function evolveBySquaring(
  step: Step,
  direction: Direction,
  start: Float64Array,
  time: number,
  limit: Limit | undefined,
  solver: Solver,
): Evolution {
  const isDiscrete = step.kind === 'dtmc';
  const last = doublingsFor(step, time);
  const spanOf = (level: number) => (isDiscrete ? 2 ** level : halved(time, last - level));
  const isUsed = (level: number) => (isDiscrete ? Math.floor(time / 2 ** level) % 2 === 1 : level === last);
  const powers = doublings(step, spanOf(0), solver);
  // The integral over the span of the current power.
  let block = evolveBySteps(step, start, spanOf(0), { direction, cutOff: 1e-300 }, solver.effort).integral;
  let evolution: Evolution = { final: start, integral: new Float64Array(start.length) };
  // The mass that underflow may have taken from a row; it doubles with the span.
  const lossInProduct = Number.MIN_VALUE * start.length ** 2;
  let lost = step.hasUnderflowed ? lossInProduct : 0;
  for (let level = 0; level <= last; level++) {
    const power = powers.next().value;
    const move = (vector: Float64Array) => applyPower(power, direction, vector);
    lost = 2 * lost + (lost > 0 || power.some(isFaint) ? lossInProduct : 0);
    if (limit && isSettled(move(start), limit)) {
      evolution = settled(limit, block, time - spanOf(level));
      break;
    }
    if (isUsed(level))
      evolution = { final: move(evolution.final), integral: addMultiple(move(evolution.integral), 1, block) };
    block = addMultiple(move(block), 1, block);
  }
  if (!(lost < UNDERFLOW.refused))
    throw new Refusal(
      'no-convergence',
      `The time ${time} is so far beyond the chain's fastest moves that chances too small for a double ` +
        'could change the answer. Use a shorter --at, or leave it out for the long run.',
    );
  if (lost > UNDERFLOW.reported) solver.evidence.absoluteError += lost;
  return evolution;
}

function isFaint(entry: number): boolean {
  return entry > 0 && entry < SAFE_ENTRY;
}
