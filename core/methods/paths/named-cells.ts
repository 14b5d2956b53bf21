/** States and sets of an event model that options name, found without listing the states. */
import { Refusal } from '../../diagnostics';
import type { EventSystem } from '../../model/event-system';
import type { Variable } from '../../model/program';
import { listSome, nearestName } from '../../text';

/** A boolean reward, by its position, or one state. */
export type Target = { reward: number; cells?: undefined } | { reward?: undefined; cells: Int32Array };

export function findTarget(system: EventSystem, name: string): Target {
  const reward = system.rewards.findIndex((candidate) => candidate.name === name);
  if (reward >= 0) {
    const { value, range } = system.rewards[reward];
    if (value.type === 'bool') return { reward };
    const message = `The reward '${name}' is a number, so it names no set of states. Use a boolean reward or a state.`;
    throw new Refusal('usage', message, range);
  }
  if (name.includes('=')) return { cells: parseCells(system, name) };
  const sets = system.rewards.filter(({ value }) => value.type === 'bool').map((set) => set.name);
  const nearest = nearestName(name, sets);
  const choices = sets.length > 0 ? `The choices are ${listSome(sets)}.` : 'Declare one with `reward`.';
  throw new Refusal(
    'usage',
    `There is no boolean reward named '${name}'. ${nearest ? `Did you mean '${nearest}'?` : choices}`,
  );
}

/** Reads a state as reports write it, such as `q=[0,2] busy=true`. One value fills an array. */
export function parseCells({ variables, cellCount }: EventSystem, text: string): Int32Array {
  const reject = (cause: string): never => {
    const pattern = variables.map(({ name, shape }) => `${name}=${shape.length > 0 ? '[...]' : '...'}`);
    throw new Refusal('usage', `'${text}' is not a state: ${cause}. Write it as "${pattern.join(' ')}".`);
  };
  const [before, ...pieces] = text.split(/([^\s,;=[\]]+)\s*=/);
  if (before.trim() !== '') reject(`'${before.trim()}' is no assignment`);
  const written = new Map<string, string[]>();
  for (let i = 0; i < pieces.length; i += 2) {
    if (!variables.some(({ name }) => name === pieces[i])) reject(`there is no variable '${pieces[i]}'`);
    written.set(pieces[i], pieces[i + 1].split(/[\s,;[\]]+/).filter(Boolean));
  }
  const cells = new Int32Array(cellCount);
  for (const variable of variables) {
    const { name, offset, cellCount: count } = variable;
    const words = written.get(name) ?? reject(`it gives no value for '${name}'`);
    if (words.length !== count && words.length !== 1)
      reject(`'${name}' has ${count} cells, not ${words.length}`);
    for (let cell = 0; cell < count; cell++) {
      const word = words[cell % words.length];
      cells[offset + cell] = valueOf(variable, word) ?? reject(`'${name}' cannot be ${word}`);
    }
  }
  return cells;
}

function valueOf({ type, low, high, members }: Variable, word: string): number | undefined {
  const value = type === 'bool' && /^(true|false)$/.test(word) ? Number(word === 'true') : Number(word);
  const fits = value === (value | 0) && value >= low && value <= high && (members?.includes(value) ?? true);
  return fits ? value : undefined;
}
