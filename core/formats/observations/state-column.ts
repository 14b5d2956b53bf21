import { type Diagnostic, Refusal, warning } from '../../diagnostics';
import { unguardField } from '../../report/csv';
import { counted, quoted } from '../../text';
import { typingKey } from '../table/names';
import type { Column } from './time-column';

export const MISSING = -1;
const NO_VALUE = /^(|NA|N\/A|n\/a|#N\/A|#[A-Z/0]+[!?]|<NA>|NaN|nan|NULL|null|\?|\.)$/;

/** Programs write a whole number as `2.0` once its column has a gap. */
function nameOf(text: string): string {
  return unguardField(text).replace(/^(-?\d+)[.,]0+$/, '$1');
}

/** Numbers the states: in numeric order if they are all numbers, else as they first appear. */
export function readStates(
  { texts, rangeOf }: Column,
  notes: Diagnostic[],
): { names: string[]; states: Int32Array } {
  const byText = new Map<string, number>();
  const byName = new Map<string, number>();
  const states = new Int32Array(texts.length);
  for (let at = 0; at < texts.length; at++) {
    let state = byText.get(texts[at]);
    if (state === undefined) {
      const name = nameOf(texts[at]);
      state = NO_VALUE.test(name) ? MISSING : (byName.get(name) ?? byName.size);
      if (state !== MISSING) byName.set(name, state);
      byText.set(texts[at], state);
    }
    states[at] = state;
  }
  const names = [...byName.keys()];
  if (names.length === 0) throw new Refusal('syntax', 'The column of states is empty.', rangeOf(0));
  if (names.length > 20 && names.length > 0.9 * texts.length) {
    const message = `Nearly every value here is different (${quoted(names[0])}, ${quoted(names[1])}, …), so these are not states. Group them into states, or name another column with --column state=NAME.`;
    throw new Refusal('ambiguous', message, rangeOf(0));
  }

  const missing = states.reduce((count, state) => count + (state === MISSING ? 1 : 0), 0);
  if (missing > 0) {
    const first = states.indexOf(MISSING);
    const message = `${counted(missing, 'observation has', 'observations have')} no state${texts[first] && ` (${quoted(texts[first])})`}. No step is counted into or out of them.`;
    notes.push(warning('assumed', message, rangeOf(first)));
  }
  notes.push(...checkNames(names, states, rangeOf));

  if (!names.every((name) => Number.isFinite(Number(name)))) return { names, states };
  const sorted = names.toSorted((a, b) => Number(a) - Number(b));
  const rank = new Int32Array(names.length);
  sorted.forEach((name, at) => (rank[byName.get(name) ?? 0] = at));
  return { names: sorted, states: states.map((state) => (state === MISSING ? MISSING : rank[state])) };
}

/** A slip of the keyboard, or a remark among numbers, would become one more state. */
function checkNames(names: string[], states: Int32Array, rangeOf: Column['rangeOf']): Diagnostic[] {
  const warn = (state: number, message: string) => [
    warning('assumed', message, rangeOf(states.indexOf(state))),
  ];
  const byKey = new Map<string, string>();
  for (const [state, name] of names.entries()) {
    const twin = byKey.get(typingKey(name));
    if (twin !== undefined)
      return warn(
        state,
        `${quoted(twin)} and ${quoted(name)} were read as two states. If they are one, spell them alike.`,
      );
    byKey.set(typingKey(name), name);
  }
  const [word, ...others] = [...names.keys()].filter((state) => !Number.isFinite(Number(names[state])));
  if (others.length > 0 || names.length < 3 || word === undefined) return [];
  if (states.indexOf(word) !== states.lastIndexOf(word)) return [];
  return warn(
    word,
    `${quoted(names[word])} occurs once among numbers, and was read as a state. If it is none, leave the cell empty.`,
  );
}
