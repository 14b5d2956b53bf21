/**
 * Nothing in a path shows a well that it never leaves. So a spare path is pushed far off, by moves that
 * the model allows however unlikely they are, to see whether it comes back.
 */
import { Refusal } from '../../diagnostics';
import type { Stepper } from '../../kernel/stepper';

/** Whether the pushes raise the sum of the cells, or lower it. */
export const DIRECTIONS = [1, -1] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** The steps that a path is given to undo one push. */
const STEPS_PER_PUSH = 1000;
const MOST_PUSHES = 1000;
/** Every push lists all moves. With more than this from one state, too few pushes fit to get anywhere. */
const MOST_MOVES = 4000;

/** Pushes as far as `patience` steps should undo, at about their cost. False if the stepper is in no state to go on from. */
export function displace(stepper: Stepper, direction: Direction, patience: number): boolean {
  const mostPushes = Math.min(MOST_PUSHES, patience / STEPS_PER_PUSH);
  const cells = stepper.getState();
  const leadsOn = (changes: Int32Array): boolean => {
    let shift = 0;
    for (let at = 0; at < changes.length; at += 2) shift += changes[at + 1] - cells[changes[at]];
    return shift * direction > 0;
  };
  let pushes = 0;
  try {
    for (let listed = 0; pushes < mostPushes && listed < patience; pushes++) {
      const moves = stepper.successors();
      if (moves.length > MOST_MOVES) return false;
      listed += moves.length;
      const changes = moves.find((move) => leadsOn(move.changes))?.changes;
      if (!changes) break;
      stepper.apply(changes);
      for (let at = 0; at < changes.length; at += 2) cells[changes[at]] = changes[at + 1];
    }
  } catch (thrown) {
    // The moves may be too many to list, and a fault out here is for a real path to report.
    if (thrown instanceof Refusal) return false;
    throw thrown;
  }
  return pushes > 0;
}
