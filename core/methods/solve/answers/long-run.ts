import { classesOf, membersOf } from '../../../model/classes';
import { stateName } from '../../../model/state-names';
import type { StateEstimate } from '../../../report/report';
import type { Absorption, ClosedClass } from '../../../report/solve';
import { type Algebra, ratesInto, tabulate } from '../algebra';
import { total } from '../linear/arithmetic';
import { ifAnswered } from '../linear/effort';
import { type LongRun, longRun, type Transient } from '../long-run';
import { lawPart, type Part } from './part';

const LISTED_CLASSES = 100;
const RETURN_TIME_STATES = 1000;

/** `listed` is the most states that one list may hold. */
export function longRunPart<T>(
  algebra: Algebra<T>,
  listed: number,
): Part & Required<Pick<Part, 'distribution'>> {
  const { chain } = algebra;
  const { count, closed } = classesOf(chain);
  const solved = longRun(algebra);
  const solution: Part['solution'] = {};
  if (count > 1) solution.classes = closedClasses(algebra, solved, listed);
  const absorption =
    count > closed.length && ifAnswered(() => absorptionOf(algebra, solved.transient(), listed));
  if (absorption) solution.absorption = absorption;
  if (chain.size <= RETURN_TIME_STATES) solution.returnTimes = returnTimes(algebra, solved);
  if (closed.length > LISTED_CLASSES || (count > 1 && chain.size > listed)) solution.truncated = true;
  const isBeyondRange = !!absorption && absorption.time.value === 'inf';
  return { ...lawPart(algebra, solved.limit), solution, isBeyondRange };
}

function closedClasses<T>(
  { chain, estimate }: Algebra<T>,
  solved: LongRun<T>,
  listed: number,
): ClosedClass[] {
  const classes = classesOf(chain);
  const share =
    chain.size <= listed ? listed : Math.ceil(listed / Math.min(classes.closed.length, LISTED_CLASSES));
  return Array.from(classes.closed.subarray(0, LISTED_CLASSES), (index) => {
    const members = membersOf(classes, index);
    const entry = (state: number) => ({
      state: stateName(chain.names, state),
      ...estimate(solved.withinClass[state]),
    });
    return {
      state: stateName(chain.names, members[0]),
      size: members.length,
      period: classes.period[index],
      probability: estimate(solved.classWeight[index]),
      ...(classes.closed.length > 1 && { distribution: Array.from(members.subarray(0, share), entry) }),
    };
  });
}

function absorptionOf<T>(
  algebra: Algebra<T>,
  { states, system, stay }: Transient<T>,
  listed: number,
): Absorption {
  const { chain, estimate, one } = algebra;
  const { closed, classOf } = classesOf(chain);
  const ones = tabulate(algebra, states.length, () => one);
  const times = states.length <= listed ? ifAnswered(() => system.right(ones)) : undefined;
  const ending = (index: number) =>
    closed.length === 1
      ? ones
      : system.right(ratesInto(algebra, states, (state) => classOf[state] === index));
  const shown = closed.subarray(0, LISTED_CLASSES);
  const into =
    states.length * shown.length <= 10 * listed ? ifAnswered(() => Array.from(shown, ending)) : undefined;
  const leaving = chain.kind === 'ctmc' ? ratesInto(algebra, states.subarray(0, listed), () => true) : ones;
  return {
    time: estimate(total(algebra, stay)),
    states: Array.from(states.subarray(0, listed), (state, index) => ({
      state: stateName(chain.names, state),
      visits: estimate(algebra.multiply(stay[index], leaving[index])),
      ...(times && { time: estimate(times[index]) }),
      ...(into && { into: into.map((probabilities) => estimate(probabilities[index])) }),
    })),
  };
}

/** Kac's formula. A state that is never entered again, or too rare for a double, has none. */
function returnTimes<T>(algebra: Algebra<T>, { withinClass }: LongRun<T>): StateEstimate[] {
  const { chain, one, multiply, divide } = algebra;
  const states = new Uint32Array(chain.size).map((_, state) => state);
  const leaving = chain.kind === 'ctmc' ? ratesInto(algebra, states, () => true) : undefined;
  return Array.from(states).flatMap((state) => {
    const entries = multiply(withinClass[state], leaving?.[state] ?? one);
    if (algebra.toNumber(entries) < 1e-300) return [];
    return { state: stateName(chain.names, state), ...algebra.estimate(divide(one, entries)) };
  });
}
