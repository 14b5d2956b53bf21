import { createStepper } from '../../../kernel/create-stepper';
import type { EventSystem } from '../../../model/event-system';
import { deriveKey } from '../../../random/key';
import { counted, groupDigits, listSome } from '../../../text';
import type { MethodContext } from '../../method';
import type { Stall } from './pilot';

/** A trial path is looked at this often, and says something only if most looks find it changed. */
const TRIAL = { looks: 40, steps: 50 };

/** Why an envelope did not close, as whole sentences. */
export function explainStall(
  system: EventSystem,
  isMonotone: boolean,
  stall: Stall,
  context: MethodContext,
): string {
  const { low, high } = stall.cover.bounds();
  const isOpen = low.map((value, cell) => +(value !== high[cell]));
  const names = system.variables
    .filter(({ offset, cellCount }) => isOpen.subarray(offset, offset + cellCount).includes(1))
    .map(({ name }) => name);
  const share = `${groupDigits(isOpen.reduce((a, b) => a + b, 0))} of ${counted(low.length, 'cell')}`;
  const facts = `Still undecided after ${counted(stall.cover.time, 'step')}: ${share}, in ${listSome(names)}.`;
  return `${causeOf(system, isMonotone, stall, context)} ${facts}`;
}

function causeOf(
  system: EventSystem,
  isMonotone: boolean,
  { widths }: Stall,
  context: MethodContext,
): string {
  const [end, earlier = end] = widths.toReversed();
  const conserved = conservedSum(system, context);
  if (conserved)
    return `The box does not shrink to one state: ${conserved} never changed on a trial path, as in a closed network or a permutation, and a box also holds states with other totals.`;
  if (end < 0.8 * earlier) return 'The envelope was still closing, but too slowly.';
  if (isMonotone)
    return 'The lowest and the highest trajectory do not meet: the chain forgets its start too slowly, as a cold lattice does, or never.';
  if (end === widths[0])
    return 'The box does not shrink at all: either it holds combinations of values that never occur together, as in a protocol or a closed loop, or the chain has a period, or it is as rigid as a cold lattice.';
  return 'The box stops shrinking: either the chain forgets its start too slowly, as a cold lattice does, or bounds on single cells lose what ties them together.';
}

/** A sum that a short path of the model keeps while its terms keep changing. It is a hint, not a proof. */
function conservedSum(system: EventSystem, context: MethodContext): string | undefined {
  const stepper = createStepper(system, { clock: 'mean' }, context);
  stepper.seed(deriveKey(context.key, 'pilot', 'conservation'));
  stepper.drawInitial();
  const sums = [
    ...system.variables.map(({ name, offset, cellCount }) => ({ name: `sum(${name})`, offset, cellCount })),
    { name: 'the sum of all variables', offset: 0, cellCount: system.cellCount },
  ].map((sum) => ({ ...sum, changes: 0, isKept: true }));
  let before = stepper.getState();
  for (let look = 0; look < TRIAL.looks; look++) {
    context.checkpoint('Looking for a conserved sum');
    stepper.advance({ steps: Math.min(TRIAL.steps, stepper.stepsPerSlice) });
    const after = stepper.getState();
    const change = after.map((value, cell) => value - before[cell]);
    for (const sum of sums) {
      const part = change.subarray(sum.offset, sum.offset + sum.cellCount);
      sum.isKept &&= part.reduce((a, b) => a + b, 0) === 0;
      if (part.some(Boolean)) sum.changes++;
    }
    before = after;
  }
  return sums.find(({ isKept, changes }) => isKept && changes > TRIAL.looks / 2)?.name;
}
