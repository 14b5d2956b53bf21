import { Refusal } from '../../diagnostics';
import { type LimitName, limitReached } from '../../limits';
import type { Chain } from '../../model/chain';
import type { EventSystem } from '../../model/event-system';
import type { Expression } from '../../model/program';
import { unpackState } from '../../model/state-names';
import { groupDigits } from '../../text';
import type { Work } from '../../work';
import { domainSize, domainValue, initialBoxes, ownersOf } from '../initial-boxes';
import { isBounded } from '../interval';
import { Machine } from '../machine';
import { assemble } from './assemble';
import type { Batch } from './batches';
import { packingOf } from './packing';
import { MOST_ROWS } from './row-buffer';
import { type SearchExports, SearchKernel } from './search-kernel';
import { StateStore } from './state-store';

/** Past either part, or past a limit, `explore` throws a `limit` refusal. */
export interface Budget {
  states: number;
  operations: number;
}

export interface Exploration {
  chain: Chain;
  /** The least budget that allows it. */
  cost: Budget;
}

const STAGE = 'Listing the states';
const ADVICE = '`simulate` and `regenerative` need no list of states';
/** The packed states may take this much memory, and all that is kept for each state this much. */
const PACKED_BYTES = 2 ** 29;
const HEAP_BYTES = 3 * 2 ** 30;
/** With the limit on transitions, this bounds the work of a whole search. */
const OPERATIONS_PER_TRANSITION = 500;
const OPERATIONS_PER_UNBOUNDED_STATE = 2000;

/**
 * Builds the chain on the states reachable from the initial law. With `lenient`, an outcome of an
 * event that would be a fault leaves the state as it is.
 */
export function explore(system: EventSystem, budget: Budget, work: Work, lenient = false): Exploration {
  const { limits } = work;
  const packing = packingOf(system.variables);
  const unbounded = !system.variables.every(isBounded);
  const stateLimit: LimitName =
    unbounded && limits.unboundedStates < limits.states ? 'unboundedStates' : 'states';
  const packedBytes = 4 * packing.wordsPerState;
  const room = Math.floor(
    Math.min(PACKED_BYTES / packedBytes, HEAP_BYTES / (packedBytes + 8 * system.rewards.length + 72)),
  );
  const valuations = system.variables.reduce(
    (n, variable) => n * domainSize(variable) ** variable.cellCount,
    1,
  );
  const capacity = Math.floor(Math.min(budget.states, limits[stateLimit], room, valuations));

  const machine = new Machine(system, work, ADVICE);
  const store = new StateStore(machine, packing, capacity);
  const kernel = new SearchKernel(machine, store, lenient);
  const tooLarge = (name: LimitName, what: string): Refusal =>
    limitReached(name, limits, `${what}; ${ADVICE}`, system.header);
  const refuseGrowth = (name: LimitName): void => {
    const growing = growingVariable(system, store);
    if (!growing) return;
    const what = `The states may never end: ${growing.variable.name} has no bound, and has reached ${groupDigits(growing.value)}. Give it a bound to solve the model exactly; ${ADVICE}`;
    throw limitReached(name, limits, what, growing.variable.range);
  };
  const tooManyStates = (): never => {
    if (capacity === room) {
      const message = `The model reaches more than ${groupDigits(room)} states, and no more of this size fit in memory; ${ADVICE}.`;
      throw new Refusal('limit', message, system.header);
    }
    if (unbounded && capacity < budget.states) refuseGrowth(stateLimit);
    throw tooLarge(stateLimit, 'The model reaches too many states to list');
  };
  const search = machine.start<SearchExports>(store.imports(tooManyStates));

  let [expanded, transitions, hostOperations] = [0, 0, 0];
  const spent = (): number => machine.spent + hostOperations;
  const checkWork = (): void => {
    // In an endless model the states may grow dearer, so that their limit would take hours to reach.
    if (unbounded && spent() > OPERATIONS_PER_UNBOUNDED_STATE * limits.unboundedStates + 1e7)
      refuseGrowth('unboundedStates');
    // Once the cost of a state is well known, the states still waiting count too.
    const expected = expanded > 0 && spent() > 1e9 ? (spent() * store.count) / expanded : spent();
    if (spent() > budget.operations || expected > OPERATIONS_PER_TRANSITION * limits.transitions)
      throw tooLarge(
        'transitions',
        `The model is too large to list: it has at least ${groupDigits(store.count)} states, with many moves from each`,
      );
  };
  machine.onPause = () => (checkWork(), work.checkpoint(STAGE));

  if (system.selection === 'weight') search.weigh();
  if (system.initial.by === 'statements') search.listInitial();
  else {
    const charge = (operations: number): void => ((hostOperations += operations), checkWork());
    addValuations(machine, system.initial.condition, { search, capacity, charge, tooManyStates });
  }
  const start = kernel.buffer.drain();

  const batches: Batch[] = [];
  for (let stride = 1; expanded < store.count;) {
    // Calls are kept to a few milliseconds, since the engine optimises code only between them.
    const before = machine.spent;
    expanded = search.expand(expanded, expanded + stride);
    stride = machine.spent - before < 1e6 ? Math.min(2 * stride, MOST_ROWS) : stride;
    const batch = kernel.buffer.drain();
    batches.push(batch);
    if ((transitions += batch.targets.length) > Math.min(limits.transitions, 4e9))
      throw tooLarge('transitions', 'The model has too many transitions to list');
    machine.onPause();
  }
  const chain = assemble(system, { store, kernel, start, batches }, work);
  return { chain, cost: { states: store.count, operations: spent() } };
}

function addValuations(
  machine: Machine,
  condition: Expression,
  context: {
    search: SearchExports;
    capacity: number;
    charge(operations: number): void;
    tooManyStates(): never;
  },
): void {
  const { system, cells } = machine;
  const owners = ownersOf(system);
  const boxes = [];
  let count = 0;
  for (const box of initialBoxes(system, condition, machine.work, context.charge)) {
    if ((count += box.size) > context.capacity) context.tooManyStates();
    boxes.push(box);
  }
  for (const { first, last, size } of boxes) {
    const at = first.slice();
    owners.forEach((owner, cell) => (cells[cell] = domainValue(owner, at[cell])));
    for (let left = size; left > 0; left--) {
      machine.nextTurn();
      context.search.addInitial(1);
      for (let cell = 0, carry = true; carry && cell < at.length; cell++) {
        carry = at[cell] === last[cell];
        at[cell] = carry ? first[cell] : at[cell] + 1;
        cells[cell] = domainValue(owners[cell], at[cell]);
      }
    }
  }
}

/** The unbounded variable that has gone farthest in the states found last. */
function growingVariable({ variables }: EventSystem, { records, stride, count, packing }: StateStore) {
  const open = variables.filter((variable) => !isBounded(variable));
  let farthest;
  for (let state = Math.max(0, count - 100); state < count; state++) {
    const cells = unpackState({ ...packing, words: records.subarray(state * stride) }, 0);
    for (const variable of open)
      for (const value of cells.subarray(variable.offset, variable.offset + variable.cellCount))
        if (!farthest || Math.abs(value) > Math.abs(farthest.value)) farthest = { variable, value };
  }
  return farthest;
}
