import type { Solver } from '../linear/solver';
import { applyPower, doublings, powersCost, STEPS_PER_SPAN } from './powers';
import { addMultiple, type Direction, type Step } from './step';
import { type Evolution, evolveBySteps, SETTLED, steppingCost } from './stepping';

/** Poisson weights are kept down to the range of a double while that is cheap, and to the second beyond. */
const CUT_OFFS = { fine: 1e-300, coarse: 1e-40 };
const SHORT_WAIT = 5e8;
/** Past this cost, it pays to find the limit first in the hope of reaching it early. */
const LONG_WAIT = 5e9;

/** The vector after `time`, by sparse steps or by dense squaring, whichever is cheaper. */
export function evolve(
  step: Step,
  direction: Direction,
  start: Float64Array,
  time: number,
  limitOf: () => Float64Array | undefined,
  solver: Solver,
): Evolution {
  const { effort, evidence } = solver;
  const { size } = step.moves;
  const cutOff = steppingCost(step, time, CUT_OFFS.fine) <= SHORT_WAIT ? CUT_OFFS.fine : CUT_OFFS.coarse;
  const stepping = steppingCost(step, time, cutOff);
  const squaring = powersCost(step, doublingsFor(step, time));
  if (squaring < Math.min(stepping, effort.remaining) && 6 * size ** 2 <= effort.work.limits.solverEntries) {
    evidence.methods.add('squaring');
    return evolveBySquaring(step, direction, start, time, solver);
  }
  evidence.methods.add(step.kind === 'dtmc' ? 'steps' : 'uniformisation');
  const limit = stepping > Math.min(LONG_WAIT, effort.remaining) ? limitOf() : undefined;
  const evolution = evolveBySteps(step, start, time, { direction, cutOff, limit }, effort);
  if (evolution.settled) {
    evidence.relativeError += SETTLED.relative;
    evidence.absoluteError += size * SETTLED.absolute;
  } else if (step.kind === 'ctmc' && cutOff === CUT_OFFS.coarse) {
    evidence.absoluteError += 2 * cutOff;
  }
  return evolution;
}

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

function evolveBySquaring(
  step: Step,
  direction: Direction,
  start: Float64Array,
  time: number,
  solver: Solver,
): Evolution {
  const last = doublingsFor(step, time);
  const span = step.kind === 'dtmc' ? 1 : halved(time, last);
  const isUsed = (level: number) =>
    step.kind === 'dtmc' ? Math.floor(time / 2 ** level) % 2 === 1 : level === last;
  const powers = doublings(step, span, solver);
  // The integral over the span of the current power.
  let block = evolveBySteps(step, start, span, { direction, cutOff: CUT_OFFS.fine }, solver.effort).integral;
  let evolution: Evolution = { final: start, integral: new Float64Array(start.length) };
  for (let level = 0; level <= last; level++) {
    const power = powers.next().value;
    const move = (vector: Float64Array) => applyPower(power, direction, vector);
    if (isUsed(level))
      evolution = { final: move(evolution.final), integral: addMultiple(move(evolution.integral), 1, block) };
    block = addMultiple(move(block), 1, block);
  }
  return evolution;
}
