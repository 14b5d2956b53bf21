import type { Range } from '../diagnostics';
import type { TimeKind } from './chain';
import type { Expression, Reward, Statement, Variable } from './program';

/** A chain given by variables and events, whose state space is built only on demand. */
export interface EventSystem {
  type: 'events';
  kind: TimeKind;
  /**
   * How the next instance is found.
   * - `rate` (a CTMC): enabled instances race at their `intensity`.
   * - `weight`: one of all instances is drawn by its `intensity`, which does not read the state; if
   *   its guard fails the state stays.
   * - `enabled` (PRISM's DTMCs): one of the enabled instances, uniformly; with none the state stays.
   */
  selection: 'rate' | 'weight' | 'enabled';
  variables: Variable[];
  cellCount: number;
  /** Locals are numbered from 0 across the whole system. */
  slotCount: number;
  events: Event[];
  initial: InitialLaw;
  /** A move to a state that breaks it is rejected, and the state stays. */
  constraint?: Expression;
  /** Makes the chain the proposal of a Hastings-Metropolis chain with this unnormalised law. */
  target?: { scale: 'weight' | 'energy'; value: Expression };
  rewards: Reward[];
  /** What PRISM warns of: states where nothing can happen, and guards that should not hold together. */
  cautions?: { deadlock?: Expression; rivals: Expression[][] };
  header: Range;
}

/** Stands for one instance for each combination of its indices, the last running fastest. */
export interface Event {
  name: string;
  indices: { name: string; slot: number; from: number; to: number }[];
  /** Evaluated before `intensity`, which is read only where the guard holds. */
  guard: Expression;
  intensity: Expression;
  body: Statement[];
  range: Range;
}

export type InitialLaw =
  /** Statements that write every cell and read none; they may draw. */
  | { by: 'statements'; body: Statement[] }
  /** Uniform over all valuations that satisfy the condition. */
  | { by: 'condition'; condition: Expression };
