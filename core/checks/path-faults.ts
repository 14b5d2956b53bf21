import { type Diagnostic, Refusal } from '../diagnostics';
import { createStepper } from '../kernel/create-stepper';
import type { EventSystem } from '../model/event-system';
import { keyFromSeed } from '../random/key';
import type { Work } from '../work';

const SLICES = 20;

/** For a model too large to list: the fault, if any, on one fixed path, which goes deeper than a search. */
export function checkPathFaults(system: EventSystem, work: Work): Diagnostic[] {
  try {
    const stepper = createStepper(system, { clock: 'mean' }, work);
    stepper.seed(keyFromSeed('check'));
    stepper.drawInitial();
    for (let slice = 0; slice < SLICES; slice++) {
      work.checkpoint('Looking for faults along a path', slice / SLICES);
      stepper.advance({ steps: stepper.stepsPerSlice });
    }
    return [];
  } catch (thrown) {
    if (!(thrown instanceof Refusal) || thrown.diagnostic.code === 'timeout') throw thrown;
    return [thrown.diagnostic];
  }
}
