import { normalize, type System } from '../linear/system';
import { FAINT, type Level, type Workspace } from './level';
import { sweepOrder } from './sweep-order';

/** The jump chain of a closed system, without self-loops, with its states in the order of sweeps. */
export interface JumpChain extends Level {
  system: System;
  /** State `i` here is the system's `order[i]`; `position` is the inverse. */
  order: Uint32Array;
  position: Uint32Array;
}

export function jumpChainOf(system: System, workspace: Workspace): JumpChain {
  const { size, rowStart, target, value, outflow } = system;
  const order = sweepOrder(system);
  const position = new Uint32Array(size);
  for (let index = 0; index < size; index++) position[order[index]] = index;

  // By the system's numbers, in which neighbours are near each other: where each state's next entry goes.
  const next = new Uint32Array(size);
  let entries = 0;
  for (let from = 0; from < size; from++)
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) {
      if (target[entry] === from) continue;
      next[target[entry]]++;
      entries++;
    }
  const { incoming, visits } = workspace.level('states', size, entries);
  for (let index = 0; index < size; index++) {
    incoming.rowStart[index + 1] = incoming.rowStart[index] + next[order[index]];
    next[order[index]] = incoming.rowStart[index];
  }
  const { target: source, value: probability } = incoming;
  for (let from = 0; from < size; from++)
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++) {
      if (target[entry] === from) continue;
      const at = next[target[entry]]++;
      source[at] = position[from];
      probability[at] = value[entry] / outflow[from];
    }
  return { incoming, visits, system, order, position };
}

/** The shares of time that the visits imply, by the system's numbers. */
export function lawOf({ system, position, visits }: JumpChain): Float64Array {
  const law = new Float64Array(system.size);
  for (let state = 0; state < law.length; state++) {
    const share = visits[position[state]];
    if (share > FAINT) law[state] = share / system.outflow[state];
  }
  return normalize(law);
}
