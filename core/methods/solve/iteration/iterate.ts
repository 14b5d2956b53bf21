import { classesOf, statesWhere } from '../../../model/classes';
import { largest, reachable, transpose } from '../../../model/rows';
import type { Effort } from '../linear/effort';
import type { Evidence } from '../linear/evidence';
import { Restrictor, type System, systemOf } from '../linear/system';
import { iterateStationary, type ProvedLaw, WORST_ABSOLUTE_ERROR } from './stationary';

/** Every function here gives undefined where the accuracy of its result cannot be proved. */
type Attempt = Float64Array | undefined;

/** A share of time below this may have underflowed. */
const UNDERFLOW = 1e-300;
/** Time is reversed only if the mean stays are within these, so that their ratios and products are doubles. */
const REVERSIBLE_STAYS = { shortest: 1e-100, longest: 1e150 };

function accept(proved: ProvedLaw | undefined, evidence: Evidence): Attempt {
  if (!proved || !(proved.absoluteError <= WORST_ABSOLUTE_ERROR)) return undefined;
  evidence.methods.add(proved.method);
  evidence.relativeError += proved.relativeError;
  evidence.absoluteError += proved.absoluteError;
  return proved.law;
}

export function iterateLaw(system: System, effort: Effort, evidence: Evidence): Attempt {
  return accept(iterateStationary(system, effort), evidence);
}

/** Each solve is turned into a stationary law, so one iteration and one proof serve them all. */
export function iterateSolves(
  system: System,
  effort: Effort,
  evidence: Evidence,
): Record<'left' | 'right', (b: Float64Array) => Attempt> {
  let reversal: { stay: ProvedLaw; shortest: number; reversed: System } | undefined;
  return {
    left: (b) => (b.some(Boolean) ? accept(timesSpent(system, b, effort), evidence) : b),
    right(b) {
      if (!b.some(Boolean)) return b;
      if (!reversal) {
        const stay = timesSpent(system, new Float64Array(system.size).fill(1), effort);
        if (!stay) return undefined;
        const shortest = stay.law.reduce((least, time) => Math.min(least, time));
        if (!(shortest > REVERSIBLE_STAYS.shortest && largest(stay.law) < REVERSIBLE_STAYS.longest))
          return undefined;
        reversal = { stay, shortest, reversed: reverseTime(system, stay.law) };
      }
      // The error of `stay` counts twice: in the chain that is reversed, and in the reversed rates.
      const { stay, shortest, reversed } = reversal;
      const weighted = timesSpent(
        reversed,
        b.map((rate, state) => rate * stay.law[state]),
        effort,
      );
      if (!weighted) return undefined;
      return accept(
        {
          law: weighted.law.map((value, state) => value / stay.law[state]),
          method: weighted.method,
          relativeError: weighted.relativeError + 2 * (stay.relativeError + stay.absoluteError / shortest),
          absoluteError: weighted.absoluteError / shortest,
        },
        evidence,
      );
    },
  };
}

/** Solves x M = b: each time the system is left it restarts from `b`, by way of one more state. */
function timesSpent(system: System, b: Float64Array, effort: Effort): ProvedLaw | undefined {
  const outside = system.size;
  const restarted = withRestart(system, b);
  const isReached = reachable(restarted, Uint32Array.of(outside));
  const states = statesWhere(restarted.size, (state) => isReached[state] === 1);
  // No transition leads to a higher class, so a chain with few cycles needs few sweeps in this order.
  const { count, classOf } = classesOf(system);
  const ranking = {
    count: count + 1,
    of: (index: number) => (states[index] === outside ? count : classOf[states[index]]),
  };
  const proved = iterateStationary({ ...new Restrictor(restarted).restrict(states), ranking }, effort);
  if (!proved) return undefined;
  const { law, method, relativeError } = proved;
  const restarts = law[states.length - 1];
  const lostShare = proved.absoluteError + (law.some((share) => share < UNDERFLOW) ? UNDERFLOW : 0);
  // A time is also used as a probability, once it is multiplied by a rate.
  const absoluteError = (lostShare / restarts) * Math.max(1, largest(system.outflow));
  if (!(absoluteError <= WORST_ABSOLUTE_ERROR)) return undefined;
  const times = new Float64Array(system.size);
  for (let index = 0; index < states.length - 1; index++) times[states[index]] = law[index] / restarts;
  return { law: times, method, relativeError: 3 * relativeError, absoluteError };
}

function withRestart({ size, rowStart, target, value, exit }: System, b: Float64Array) {
  const room = rowStart[size] + 2 * size;
  const rows = {
    size: size + 1,
    rowStart: new Uint32Array(size + 2),
    target: new Uint32Array(room),
    value: new Float64Array(room),
  };
  let next = 0;
  const append = (to: number, rate: number) => {
    if (rate === 0) return;
    rows.target[next] = to;
    rows.value[next++] = rate;
  };
  for (let from = 0; from < size; from++) {
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) append(target[entry], value[entry]);
    append(size, exit[from]);
    rows.rowStart[from + 1] = next;
  }
  b.forEach((rate, to) => append(to, rate));
  rows.rowStart[size + 1] = next;
  return rows;
}

/** Given `stay` with stay M = 1: the system run backwards, whose left solves are the right solves of M. */
function reverseTime(system: System, stay: Float64Array): System {
  const reversed = transpose(system);
  const { size, rowStart, target, value } = reversed;
  for (let from = 0; from < size; from++)
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      value[entry] *= stay[target[entry]] / stay[from];
  return systemOf(
    reversed,
    stay.map((time) => 1 / time),
  );
}
