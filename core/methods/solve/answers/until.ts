import { stateName } from '../../../model/state-names';
import type { Passage } from '../../../report/solve';
import type { Algebra } from '../algebra';
import { ifAnswered } from '../linear/effort';
import { firstPassage } from '../passage';
import type { Part } from './part';

/** A time given arrival is left out if the chance of arrival is not this far above its possible error. */
const MARGIN = 1e9;
const SMALLEST_CHANCE = 1e-280;

/** `absoluteError` gives the bound on the solves so far. */
export function untilPart<T>(
  algebra: Algebra<T>,
  target: Uint8Array,
  listed: number,
  absoluteError: () => number,
): Part & Required<Pick<Part, 'hitting'>> {
  const { chain, estimate, divide, toNumber, one } = algebra;
  const passage = firstPassage(algebra, target);
  let isBeyondRange = false;
  const arrival = (probability: T, weightedTime: T, canArrive: boolean): Omit<Passage, 'state'> => {
    const chance = toNumber(probability);
    const isResolved = chance > Math.max(SMALLEST_CHANCE, MARGIN * absoluteError());
    const time = isResolved ? estimate(divide(weightedTime, probability)) : undefined;
    isBeyondRange ||= time?.value === 'inf' || (canArrive && !isResolved);
    return { probability: estimate(chance > 1 ? one : probability), ...(time && { time }) };
  };

  const { probability, weightedTime } = passage.fromInitial();
  const hitting = arrival(
    probability,
    weightedTime,
    chain.initial.states.some((state) => passage.canArrive[state]),
  );
  const each = chain.size <= listed ? ifAnswered(passage.fromEachState) : undefined;
  const solution: Part['solution'] = !each
    ? { truncated: true }
    : {
        passage: Array.from(passage.canArrive, (canArrive, state) => ({
          state: stateName(chain.names, state),
          ...arrival(each.probability[state], each.weightedTime[state], canArrive === 1),
        })),
      };
  return { hitting, solution, isBeyondRange };
}
