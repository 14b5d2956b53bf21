/** How the steps or cycles that were asked for are shared among tasks. */
import { Refusal } from '../../diagnostics';
import { limitReached, type Limits } from '../../limits';
import { counted, groupDigits, shorten } from '../../text';
import type { RegenerativeOptions } from './description';

export interface Schedule {
  unit: 'steps' | 'cycles';
  /** Both are infinite under `--precision`. */
  total: number;
  tasks: number;
  perTask: number;
  /** A cycle longer than this ends the job. */
  longestCycle: number;
}

export interface Pace {
  stepsPerCycle: number;
  stepsPerTask: number;
  defaultSteps: number;
}

export function scheduleOf(
  { steps, cycles, precision }: RegenerativeOptions,
  pace: Pace,
  limits: Limits,
): Schedule {
  const unit = cycles === undefined ? 'steps' : 'cycles';
  const wanted = Math.ceil(unit === 'steps' ? pace.stepsPerTask : pace.stepsPerTask / pace.stepsPerCycle);
  if (precision !== undefined)
    return { unit, total: Infinity, tasks: Infinity, perTask: wanted, longestCycle: limits.cycleSteps };
  const total = cycles ?? steps ?? pace.defaultSteps;
  const tasks = Math.max(1, Math.round(total / wanted));
  const patience = Math.ceil(
    Math.max(unit === 'steps' ? total : total * pace.stepsPerCycle, 5 * pace.defaultSteps),
  );
  return { unit, total, tasks, perTask: total / tasks, longestCycle: Math.min(limits.cycleSteps, patience) };
}

export function shareOfTask({ total, tasks, perTask }: Schedule, task: number): number {
  const before = (count: number): number => (count === tasks ? total : Math.floor(count * perTask));
  return before(task + 1) - before(task);
}

/** An unfinished cycle cannot be dropped: the short ones that are left would give a wrong answer. */
export function noReturn({ unit, longestCycle }: Schedule, home: string, limits: Limits): Refusal {
  const what =
    `The chain did not return to ${shorten(home)} within ${counted(longestCycle, 'step')}. It may be transient or ` +
    'unstable, with no long run; or the state is too rare, and then --state can name a likelier one, and simulate needs none';
  return longestCycle === limits.cycleSteps
    ? limitReached('cycleSteps', limits, what)
    : new Refusal('limit', `${what}. To wait longer, raise --${unit}.`);
}

/** After a time-out. A cycle that was cut off may be left out only if it is little beside those that ended. */
export function checkEnded(steps: number, openSteps: number, home: string): void {
  if (steps > 4 * openSteps) return;
  const cause =
    openSteps > 0
      ? `in a cycle that had lasted ${counted(openSteps, 'step')}, beside ${groupDigits(steps)} before it. Those alone would mislead, since the chain may not return to ${shorten(home)} at all`
      : 'before the first cycles ended';
  throw new Refusal('timeout', `Out of time ${cause}. Raise --timeout.`);
}
