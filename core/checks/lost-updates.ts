/**
 * Every read in an event sees the state before it, so two increments of one cell do not add up: with
 * `i == j`, `q[i] -= 1; q[j] += 1` makes a customer out of nothing. The text alone does not show
 * that, so a short walk by the interpreter looks for it.
 */
import { type Diagnostic, Refusal, warning } from '../diagnostics';
import { type Environment, evaluate, execute } from '../model/evaluate';
import type { Event, EventSystem } from '../model/event-system';
import type { Assignment, Statement } from '../model/program';
import { cellName, shortStateName } from '../model/state-names';
import { instanceCount, visitStatements } from '../model/walk';
import { Stream } from '../random/stream';

/** A few milliseconds. */
const OPERATIONS = 30_000;
const MOST_CELLS = 10_000;
const KEY = Uint32Array.of(1, 2, 3, 4, 5, 6, 7, 8).map((word) => Math.imul(word, 0x9e3779b9));

export function checkLostUpdates(system: EventSystem): Diagnostic[] {
  const { initial, cellCount } = system;
  const events = system.events.filter((event) => instanceCount(event) > 0);
  if (initial.by !== 'statements' || cellCount > MOST_CELLS || !events.some(mayLoseUpdate)) return [];
  const walk = new Walk(system);
  try {
    walk.start(initial.body);
    for (;;) {
      const found = walk.step(events[walk.stream.below(events.length)]);
      if (found) return [found];
    }
  } catch (thrown) {
    // The walk is over. A fault is for the compiled code to report.
    if (thrown instanceof Refusal) return [];
    throw thrown;
  }
}

function isIncrement({ variable, indices, value }: Assignment): boolean {
  if (value.op !== 'binary' || (value.fn !== '+' && value.fn !== '-')) return false;
  const { left } = value;
  return (
    left.op === 'cell' && left.variable === variable && left.indices.every((at, axis) => at === indices[axis])
  );
}

function mayLoseUpdate({ body }: Event): boolean {
  const incremented: number[] = [];
  let hasLoop = false;
  visitStatements(body, (node) => {
    hasLoop ||= node.op === 'for';
    if (node.op === 'assign' && isIncrement(node)) incremented.push(node.variable);
  });
  return incremented.length > (hasLoop ? 0 : new Set(incremented).size);
}

/** Fires instances uniformly, whatever their rates, but enters only states that the model can propose. */
class Walk {
  readonly stream = new Stream(KEY);
  private readonly cells: Int32Array;
  private readonly next: Int32Array;
  private readonly environment: Environment;

  constructor(private readonly system: EventSystem) {
    const { stream } = this;
    [this.cells, this.next] = [new Int32Array(system.cellCount), new Int32Array(system.cellCount)];
    let left = OPERATIONS + 10 * system.cellCount;
    this.environment = {
      locals: [],
      variables: system.variables,
      cells: this.cells,
      draws: {
        chance: (probability) => stream.uniform() < probability,
        pick: (low, high) => low + Math.floor(stream.uniform() * (high - low + 1)),
        choose: (probabilities) => probabilities.findIndex((probability) => probability > 0),
      },
      tick: () => {
        if (left-- === 0) throw new Refusal('limit', 'The walk is long enough.');
      },
    };
  }

  start(body: Statement[]): void {
    execute(body, this.environment, this.next);
    this.cells.set(this.next);
  }

  step(event: Event): Diagnostic | undefined {
    const { environment, cells, next } = this;
    for (const { slot, from, to } of event.indices)
      environment.locals[slot] = from + Math.floor(this.stream.uniform() * (to - from + 1));
    if (!evaluate(event.guard, environment) || !(evaluate(event.intensity, environment) > 0))
      return undefined;

    const [written, changed] = [new Set<number>(), new Set<number>()];
    let found: Diagnostic | undefined;
    environment.onWrite = (node, cell, value) => {
      written.add(cell);
      if (!isIncrement(node)) return void changed.delete(cell);
      if (changed.has(cell)) found ??= this.describe(event, node, cell);
      if (value !== cells[cell]) changed.add(cell);
    };
    try {
      execute(event.body, environment, next);
    } catch (thrown) {
      // A lost update is often the cause of the fault.
      if (!found) throw thrown;
    }
    if (found) return found;
    const [from, into] = this.isAllowed() ? [next, cells] : [cells, next];
    for (const cell of written) into[cell] = from[cell];
    return undefined;
  }

  private isAllowed(): boolean {
    const { constraint, target } = this.system;
    const environment = { ...this.environment, cells: this.next };
    if (constraint && !evaluate(constraint, environment)) return false;
    return !target || evaluate(target.value, environment) !== (target.scale === 'energy' ? Infinity : 0);
  }

  private describe({ name, indices }: Event, node: Assignment, cell: number): Diagnostic {
    const { variables } = this.system;
    const values = indices.map((index) => `${index.name}=${this.environment.locals[index.slot]}`);
    const message =
      `In the event ${values.length > 0 ? `${name}(${values.join(', ')})` : name}, in the state ` +
      `${shortStateName(variables, this.cells)}: ${cellName(variables[node.variable], cell)} is changed twice, and only ` +
      'the last change counts, since both read the state before the event. Rule the case out with a guard such as ' +
      "'i != j', or make one change by the sum.";
    return warning('overwritten', message, node.range);
  }
}
