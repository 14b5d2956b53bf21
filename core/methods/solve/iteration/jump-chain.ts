import type { SparseRows } from '../../../model/chain';
import { normalize, type System } from '../linear/system';
import { FAINT, type Level, type Workspace } from './level';
import { type SweepOrder, sweepOrder } from './sweep-order';

/** The jump chain of a closed system, without self-loops, with its states in the order of sweeps. */
export interface JumpChain extends Level, SweepOrder {
  system: System;
  /** State `i` here is the system's `order[i]`; `position` is the inverse. */
  position: Uint32Array;
}

export function jumpChainOf(system: System, workspace: Workspace): JumpChain {
  const { size } = system;
  const sweeps = sweepOrder(system);
  const { order } = sweeps;
  const position = new Uint32Array(size);
  for (let index = 0; index < size; index++) position[order[index]] = index;

  // By the system's numbers: first each state's count of entries, then where its next one goes.
  const next = new Uint32Array(size);
  const { incoming, visits } = workspace.level('states', size, countEntriesInto(system, next));
  for (let index = 0; index < size; index++) {
    incoming.rowStart[index + 1] = incoming.rowStart[index] + next[order[index]];
    next[order[index]] = incoming.rowStart[index];
  }
  placeEntries(system, position, next, incoming);
  return { ...sweeps, incoming, visits, system, position };
}

function countEntriesInto({ size, rowStart, target }: System, counts: Uint32Array): number {
  let entries = rowStart[size];
  for (let from = 0; from < size; from++)
    for (let entry = rowStart[from], end = rowStart[from + 1]; entry < end; entry++) {
      const to = target[entry];
      if (to === from) entries--;
      else counts[to]++;
    }
  return entries;
}

function placeEntries(system: System, position: Uint32Array, next: Uint32Array, incoming: SparseRows): void {
  const { size, rowStart, target, value, outflow } = system;
  const { target: sources, value: probabilities } = incoming;
  for (let from = 0; from < size; from++) {
    const source = position[from];
    const total = outflow[from];
    for (let entry = rowStart[from], end = rowStart[from + 1]; entry < end; entry++) {
      const to = target[entry];
      if (to === from) continue;
      const at = next[to]++;
      sources[at] = source;
      probabilities[at] = value[entry] / total;
    }
  }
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
