import { requireNoBarrier } from '../../../checks/underflow';
import { Refusal } from '../../../diagnostics';
import { FAINT, hasFaintMove } from '../../../model/rows';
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
  requireNoBarrier(chain, 'Passage times');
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
  // Over so long a time a move that was rounded up to 5e-324 gets taken, and distorts finite times too.
  if (isBeyondRange && hasFaintMove(chain))
    throw new Refusal(
      'underflow',
      `The passage depends on moves less likely than ${FAINT}, which a double cannot hold. Lower the barrier, or ask about a nearer set.`,
    );
  return { hitting, solution, isBeyondRange };
}
