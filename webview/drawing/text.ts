import { groupDigits } from '../../core/text';

/** A generous width for one character of a drawing's labels, in pixels. */
export const CHARACTER_WIDTH = 6.8;

/** One line of at most `length` characters. It keeps both ends, where long state names differ. */
export function clip(text: string, length: number): string {
  const characters = [...text.replace(/\s+/g, ' ')];
  if (characters.length <= length) return characters.join('');
  const tail = Math.floor((length - 1) / 2);
  return [...characters.slice(0, length - 1 - tail), '…', ...characters.slice(characters.length - tail)].join(
    '',
  );
}

/** Ways to shorten states of an event model, such as `up=[true,false]`; each builds on those before. */
function abbreviationsOf(names: readonly string[]): ((name: string) => string)[] {
  const values = new Set(names.flatMap((name) => name.match(/(?<=[[,])-?\d+/g) ?? []));
  const spins = values.size === 2 && values.has('1') && values.has('-1');
  return [
    (name) => name.replace(/(?<=[[,=])(?:true|false)\b/g, (word) => word[0].toUpperCase()),
    (name) => (spins ? name.replace(/(?<=[[,])-?1\b/g, (spin) => (spin === '1' ? '+' : '−')) : name),
    (name) => name.replace(/(?<![\p{L}\p{N}_])[\p{L}\p{N}_]+=/gu, ''),
    (name) => name.replace(/\[([TF+−](?:,[TF+−])+)\]/g, (_, cells: string) => cells.replaceAll(',', '')),
  ];
}

function longestOf(names: readonly string[]): number {
  return names.reduce((most, name) => Math.max(most, name.length), 1);
}

/** Shortens all of `names` in the same way, as little as brings them within `length` characters. */
export function shortener(names: readonly string[], length: number): (name: string) => string {
  const abbreviations = abbreviationsOf(names);
  const shorten = (name: string, ways: number): string =>
    abbreviations.slice(0, ways).reduce((text, way) => way(text), name);
  let ways = 0;
  while (ways < abbreviations.length && longestOf(names.map((name) => shorten(name, ways))) > length) ways++;
  return (name) => clip(shorten(name, ways), length);
}

export interface LabelColumn {
  width: number;
  fit(label: string): string;
}

/** Room for a column of labels, of at most `limit` pixels. */
export function labelColumn(labels: readonly string[], limit: number): LabelColumn {
  const fit = shortener(labels, Math.floor(limit / CHARACTER_WIDTH));
  return { width: Math.ceil(longestOf(labels.map(fit)) * CHARACTER_WIDTH) + 14, fit };
}

/** A whole time, with a true minus sign. */
export function signed(time: number): string {
  return `${time < 0 ? '−' : ''}${groupDigits(Math.abs(time))}`;
}

export function percent(share: number): string {
  return `${Number((100 * share).toPrecision(6))}%`;
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** Writes all numbers of one axis in one notation, which its `ends` decide, and with no trailing zeros. */
export function tickLabels(ends: readonly number[]): (value: number) => string {
  const isScientific = ends.map(Math.abs).some((size) => size !== 0 && (size < 1e-4 || size >= 1e7));
  return (value) => {
    const rounded = Number(value.toPrecision(10));
    const text =
      isScientific && rounded !== 0 && rounded !== 1
        ? rounded.toExponential().replace('e+', 'e')
        : Number.isInteger(rounded)
          ? groupDigits(rounded)
          : String(rounded);
    return text.replaceAll('-', '−');
  };
}

export function tickLabel(value: number): string {
  return tickLabels([value])(value);
}

/** Cut, not rounded: a draw is always below 1. */
export function drawLabel(u: number | undefined): string {
  return u === undefined ? '' : (Math.min(99, Math.floor(100 * u + 1e-9)) / 100).toFixed(2);
}
