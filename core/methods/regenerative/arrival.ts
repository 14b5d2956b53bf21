/** Whether the long run at home is that of the model, where its classes cannot be listed. */
import { type Diagnostic, Refusal, warning } from '../../diagnostics';
import type { Stepper } from '../../kernel/stepper';
import type { EventSystem } from '../../model/event-system';
import { formatCells } from '../../model/state-names';
import { deriveKey } from '../../random/key';
import { counted, shorten } from '../../text';
import type { MethodContext } from '../method';
import { DIRECTIONS, displace } from '../paths/displace';

const FEWEST_PATHS = 16;
const MOST_PATHS = 1000;
/** In mean cycles. */
const PATIENCE = 30;

export interface TestedHome {
  system: EventSystem;
  stepper: Stepper;
  cells: Int32Array;
  stepsPerCycle: number;
}

/** Cycles show only the closed class of their home, so paths from the initial law should all come to it. */
export function checkArrival(home: TestedHome, context: MethodContext): Diagnostic[] {
  const { system, stepper } = home;
  stepper.seed(deriveKey(context.key, 'arrival'));
  for (
    let path = 0, spent = 0;
    path < MOST_PATHS && (path < FEWEST_PATHS || spent < stepper.stepsPerSlice);
    path++
  ) {
    stepper.drawInitial();
    const { steps, isAbsorbed } = headHome(home, context);
    if (isAbsorbed) throw absorbed(system, stepper.getState());
    spent += steps + system.cellCount;
    if (stepper.isHome()) continue;
    const [name, last] = namesOf(home);
    const message =
      `A path from the initial state had not reached ${name} after ${counted(steps, 'step')}, and was at ${last}. ` +
      `The chain may have several closed classes; the estimates are those of the one that holds ${name}. ` +
      'To see them all, use simulate with many runs.';
    return [warning('reducible', message, system.header)];
  }
  return [];
}

/** Nor do cycles show a well that they enter too seldom, so paths that are pushed far off should come back. */
export function checkWells(home: TestedHome, context: MethodContext): Diagnostic[] {
  const { stepper } = home;
  stepper.seed(deriveKey(context.key, 'wells'));
  for (const direction of DIRECTIONS) {
    stepper.setState(home.cells);
    if (!displace(stepper, direction, patienceOf(home))) continue;
    const { steps, isAbsorbed } = headHome(home, context);
    if (stepper.isHome()) continue;
    const [name, last] = namesOf(home);
    const stay = isAbsorbed ? 'could never leave' : `had not returned after ${counted(steps, 'step')}`;
    const message =
      `The chain can also reach states that hold it, such as ${last}: a path that was pushed there ${stay}. ` +
      `If no cycle went there, the estimates describe only the part around ${name}. Use perfect or solve to tell.`;
    return [warning('few-cycles', message)];
  }
  return [];
}

function patienceOf({ stepper, stepsPerCycle }: TestedHome): number {
  return Math.ceil(Math.max(10 * stepper.stepsPerSlice, PATIENCE * stepsPerCycle));
}

/** Walks on until the stepper is home, or patience runs out. */
function headHome(home: TestedHome, context: MethodContext): { steps: number; isAbsorbed: boolean } {
  const { stepper } = home;
  stepper.setHome(home.cells);
  let steps = 0;
  while (!stepper.isHome() && steps < patienceOf(home)) {
    context.checkpoint('Testing the state where cycles start');
    const segment = stepper.advance({ steps: stepper.stepsPerSlice, stopAtHome: true });
    steps += segment.steps;
    if (segment.ending === 'absorbed') return { steps, isAbsorbed: true };
  }
  return { steps, isAbsorbed: false };
}

/** Of home, and of the state where the stepper is. */
function namesOf({ system, stepper, cells }: TestedHome): string[] {
  return [cells, stepper.getState()].map((state) => shorten(formatCells(system.variables, state)));
}

export function absorbed({ variables, header }: EventSystem, cells: Int32Array): Refusal {
  return new Refusal(
    'reducible',
    `The chain reaches the state ${shorten(formatCells(variables, cells))}, which has no way out, so it does not return ` +
      'and has no cycles. Add a transition out of it, or use simulate.',
    header,
  );
}
