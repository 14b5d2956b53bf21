/** What an event model means, worked out by the reference interpreter and nothing else. */
import { evaluate, execute, Fault } from '../../core/model/evaluate';
import type { EventSystem } from '../../core/model/event-system';

/** States are keyed by their cells, joined by commas. */
export type Row = Map<string, number>;

export const cellsOf = (key: string) => Int32Array.from(key.split(','), Number);
const add = (row: Row, key: string, weight: number) =>
  weight > 0 && row.set(key, (row.get(key) ?? 0) + weight);
const fault = (system) => new Fault('out-of-range', 'A fault.', system.header);

export function valueIn(system: EventSystem, expression, key: string): number {
  return evaluate(expression, { locals: [], variables: system.variables, cells: cellsOf(key) });
}

/** The law of the state that some statements make. */
function outcomes(system, body, cells, locals): Row {
  const law = new Map();
  const scripts = [[]];
  for (const script of scripts) {
    let [probability, drawn] = [1, 0];
    const choose = (weights) => {
      if (drawn === script.length) {
        const [first, ...others] = [...weights.keys()].filter((at) => weights[at] > 0);
        scripts.push(...others.map((other) => [...script, other]));
        script.push(first);
      }
      probability *= weights[script[drawn]];
      return script[drawn++];
    };
    const draws = {
      choose,
      chance: (p) => choose([1 - p, p]) === 1,
      pick: (low, high) => low + choose(Array(high - low + 1).fill(1 / (high - low + 1))),
    };
    const next = cells.slice();
    execute(body, { locals, variables: system.variables, cells, draws }, next);
    add(law, next.join(), probability);
  }
  return law;
}

export function instancesOf({ events }) {
  return events.flatMap((event) =>
    event.indices
      .reduce(
        (partial, { slot, from, to }) =>
          partial.flatMap((locals) =>
            Array.from({ length: to - from + 1 }, (_, i) => Object.assign([], locals, { [slot]: from + i })),
          ),
        [[]],
      )
      .map((locals) => ({ event, locals })),
  );
}

/** The chain as written, before any target. A DTMC's row has its self-loop. */
export function proposals(system, key): Row {
  const cells = cellsOf(key);
  const row = new Map();
  let total = 0;
  for (const { event, locals } of instancesOf(system)) {
    const environment = { locals, variables: system.variables, cells };
    const guard = () => evaluate(event.guard, environment);
    if (system.selection !== 'weight' && !guard()) continue;
    const weight = system.selection === 'enabled' ? 1 : evaluate(event.intensity, environment);
    if (weight < 0 || weight === Infinity) throw fault(system);
    total += weight;
    if (weight === 0) continue;
    const law = guard() ? outcomes(system, event.body, cells, locals) : [[key, 1]];
    for (const [next, probability] of law) {
      const allowed = !system.constraint || valueIn(system, system.constraint, next);
      add(row, allowed ? next : key, weight * probability);
    }
  }
  if (system.kind === 'ctmc') return (row.delete(key), row);
  if (total === 0 && system.selection === 'weight') throw fault(system);
  return total === 0
    ? new Map([[key, 1]])
    : new Map([...row].map(([next, weight]) => [next, weight / total]));
}

function initialLaw(system): Row {
  if (system.initial.by === 'statements')
    return outcomes(system, system.initial.body, new Int32Array(system.cellCount), []);
  const domains = system.variables.flatMap(({ low, high, members, cellCount }) =>
    Array(cellCount).fill(members ?? Array.from({ length: high - low + 1 }, (_, i) => low + i)),
  );
  const keys = domains
    .reduce((states, domain) => states.flatMap((state) => domain.map((value) => [...state, value])), [[]])
    .map(String)
    .filter((key) => valueIn(system, system.initial.condition, key));
  return new Map(keys.map((key) => [key, 1 / keys.length]));
}

function weightOf(system, key): number {
  const { target } = system;
  const value = target ? valueIn(system, target.value, key) : 1;
  const weight = target?.scale === 'energy' ? Math.exp(-value) : value;
  if (weight < 0 || weight === Infinity) throw fault(system);
  return weight;
}

/** The row of one state, with the target's correction. `q` gives the proposals from a state. */
export function referenceRow(system, x, q = (key) => proposals(system, key)): Row {
  if (!system.target) return q(x);
  const row = new Map();
  for (const [y, forth] of q(x)) {
    const weight = weightOf(system, y);
    const acceptance = weight && Math.min(1, (weight * (q(y).get(x) ?? 0)) / (weightOf(system, x) * forth));
    add(row, y, forth * acceptance);
    add(row, x, forth * (1 - acceptance));
  }
  return row;
}

/** The rows of the reachable states. Throws a `Fault` if there is one in a state that can be proposed. */
export function referenceChain(system: EventSystem): { initial: Row; rows: Map<string, Row> } {
  const { target, constraint } = system;
  const search = (rowOf) => {
    const rows = new Map([...initial.keys()].map((key) => [key, undefined]));
    for (const key of rows.keys()) {
      rows.set(key, rowOf(key));
      for (const next of rows.get(key).keys()) if (!rows.has(next)) rows.set(next, undefined);
    }
    return rows;
  };
  const initial = initialLaw(system);
  for (const key of initial.keys())
    if ((constraint && !valueIn(system, constraint, key)) || weightOf(system, key) === 0) throw fault(system);
  const q = search((key) => {
    if (weightOf(system, key) === 0) return new Map();
    for (const { value } of system.rewards)
      if (!Number.isFinite(valueIn(system, value, key))) throw fault(system);
    return proposals(system, key);
  });
  return { initial, rows: target ? search((x) => referenceRow(system, x, (key) => q.get(key))) : q };
}

/** Whether two rows agree to rounding. */
export function sameRow(a: Row, b: Row): boolean {
  return [...a.keys(), ...b.keys()].every((key) => Math.abs((a.get(key) ?? 0) - (b.get(key) ?? 0)) < 1e-11);
}
