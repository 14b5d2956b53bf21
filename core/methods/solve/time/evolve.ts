import { limitReached } from '../../../limits';
import { type Effort, ifAnswered } from '../linear/effort';
import type { Solver } from '../linear/solver';
import { powersCost } from './powers';
import { forecast, SETTLED } from './settling';
import { doublingsFor, evolveBySquaring } from './squaring';
import { type Direction, type Step, stepCost } from './step';
import { type Evolution, evolveBySteps, steppingCost } from './stepping';

/** Poisson weights are kept down to the range of a double while that is cheap, and to the second beyond. */
const CUT_OFFS = { fine: 1e-300, coarse: 1e-40 };
const SHORT_WAIT = 5e8;
/** Past this cost, or this many doublings, it pays to find the limit in the hope of reaching it early. */
const LONG_WAIT = 2e9;
const MANY_DOUBLINGS = 100;
/** The share of the work otherwise needed, or allowed, that may go on finding the limit, and on reaching it. */
const HOPE_SHARE = 1 / 4;
/** The share of that which is spent on steps even if the limit comes no nearer, and the least number. */
const PATIENCE = { share: 1 / 16, steps: 500 };
/** Mass that may be left unsettled: so little that all the steps skipped add none to speak of to a total. */
const SLACK = { most: 1e-40, overTime: 1e-20, least: 1e-300 };

/** The vector after `time`, by sparse steps or by dense squaring, whichever is cheaper. */
export function evolve(
  step: Step,
  direction: Direction,
  start: Float64Array,
  time: number,
  limitOf: () => Float64Array,
  solver: Solver,
): Evolution {
  const { effort, evidence } = solver;
  const { size } = step.moves;
  const { cutOff, stepping, squaring } = costsOf(step, time, effort);
  const affordable = Math.min(stepping, squaring, effort.remaining);
  const isLong = affordable > LONG_WAIT || affordable === effort.remaining;
  const values =
    isLong || doublingsFor(step, time) > MANY_DOUBLINGS
      ? effort.ifWithin(Math.max(SHORT_WAIT, HOPE_SHARE * affordable), limitOf)
      : undefined;
  const limit = values && {
    values,
    slack: Math.max(SLACK.least, Math.min(SLACK.most, SLACK.overTime / (step.rate * time))),
  };
  const bySteps = (shouldGoOn?: (vector: Float64Array, steps: number) => boolean) => {
    const evolution = evolveBySteps(step, start, time, { direction, cutOff, limit, shouldGoOn }, effort);
    evidence.methods.add(step.kind === 'dtmc' ? 'steps' : 'uniformisation');
    if (step.kind === 'ctmc' && cutOff === CUT_OFFS.coarse) evidence.absoluteError += 2 * cutOff;
    return evolution;
  };

  let evolution: Evolution | undefined;
  if (stepping <= Math.min(squaring, effort.remaining)) {
    evolution = bySteps();
  } else if (limit && isLong) {
    const mostSteps = (HOPE_SHARE * affordable) / stepCost(step);
    const patience = Math.max(PATIENCE.steps, PATIENCE.share * mostSteps);
    evolution = ifAnswered(() => bySteps(forecast(limit, patience, mostSteps)));
  }
  if (!evolution) {
    if (squaring > effort.remaining) throw tooFar(step, time, effort);
    evidence.methods.add('squaring');
    evolution = evolveBySquaring(
      step,
      direction,
      start,
      time,
      values && { values, slack: SLACK.least },
      solver,
    );
  }
  if (evolution.settledAt) {
    evidence.hasSettled = true;
    evidence.relativeError += SETTLED;
    evidence.absoluteError += size * evolution.settledAt.slack;
  }
  return evolution;
}

function costsOf(step: Step, time: number, { work }: Effort) {
  const [fine, coarse] = [CUT_OFFS.fine, CUT_OFFS.coarse].map((cutOff) => steppingCost(step, time, cutOff));
  const isFine = fine <= Math.max(SHORT_WAIT, 1.1 * coarse);
  const hasRoom = 6 * step.moves.size ** 2 <= work.limits.solverEntries;
  return {
    cutOff: isFine ? CUT_OFFS.fine : CUT_OFFS.coarse,
    stepping: isFine ? fine : coarse,
    squaring: hasRoom ? powersCost(step, doublingsFor(step, time)) : Infinity,
  };
}

function tooFar({ rate }: Step, time: number, { work }: Effort): Error {
  return limitReached(
    'solverWork',
    work.limits,
    `Reaching time ${time} takes about ${(rate * time).toExponential(0)} steps. The chain is too large to ` +
      'square, and does not settle soon enough to skip them. Use a shorter --at, leave it out for the long ' +
      'run, or allow more work',
  );
}
