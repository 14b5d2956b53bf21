/** Whether the long run at home is that of the model, where its classes cannot be listed. */
import { type Diagnostic, Refusal, warning } from '../../diagnostics';
import type { Stepper } from '../../kernel/stepper';
import type { EventSystem } from '../../model/event-system';
import { formatCells } from '../../model/state-names';
import { deriveKey } from '../../random/key';
import { counted, shorten } from '../../text';
import type { MethodContext } from '../method';

const FEWEST_PATHS = 16;
const MOST_PATHS = 1000;
/** In mean cycles. */
const PATIENCE = 30;

/** Cycles show only the closed class of their home, so paths from the initial law should all come to it. */
export function checkArrival(
  system: EventSystem,
  stepper: Stepper,
  home: { cells: Int32Array; stepsPerCycle: number },
  context: MethodContext,
): Diagnostic[] {
  const { stepsPerSlice } = stepper;
  const patience = Math.ceil(Math.max(10 * stepsPerSlice, PATIENCE * home.stepsPerCycle));
  stepper.seed(deriveKey(context.key, 'arrival'));
  stepper.setHome(home.cells);
  for (let path = 0, spent = 0; path < MOST_PATHS && (path < FEWEST_PATHS || spent < stepsPerSlice); path++) {
    stepper.drawInitial();
    let steps = 0;
    while (!stepper.isHome() && steps < patience) {
      context.checkpoint('Following paths from the initial state');
      const segment = stepper.advance({ steps: stepsPerSlice, stopAtHome: true });
      if (segment.ending === 'absorbed') throw absorbed(system, stepper.getState());
      steps += segment.steps;
    }
    spent += steps + system.cellCount;
    if (stepper.isHome()) continue;
    const [name, last] = [home.cells, stepper.getState()].map((cells) =>
      shorten(formatCells(system.variables, cells)),
    );
    const message =
      `A path from the initial state had not reached ${name} after ${counted(steps, 'step')}, and was at ${last}. ` +
      `The chain may have several closed classes; the estimates are those of the one that holds ${name}. ` +
      'To see them all, use simulate with many runs.';
    return [warning('reducible', message, system.header)];
  }
  return [];
}

export function absorbed({ variables, header }: EventSystem, cells: Int32Array): Refusal {
  return new Refusal(
    'reducible',
    `The chain reaches the state ${shorten(formatCells(variables, cells))}, which has no way out, so it does not return ` +
      'and has no cycles. Add a transition out of it, or use simulate.',
    header,
  );
}
