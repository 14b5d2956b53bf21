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

export interface LabelColumn {
  width: number;
  fit(label: string): string;
}

/** Room for a column of labels, of at most `limit` pixels. */
export function labelColumn(labels: readonly string[], limit: number): LabelColumn {
  const longest = labels.reduce((most, label) => Math.max(most, label.length), 1);
  const length = Math.min(longest, Math.floor(limit / CHARACTER_WIDTH));
  return { width: Math.ceil(length * CHARACTER_WIDTH) + 14, fit: (label) => clip(label, length) };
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

/** An axis label: short for the very small and the very large, and with no trailing zeros. */
export function tickLabel(value: number): string {
  const rounded = Number(value.toPrecision(10));
  const size = Math.abs(rounded);
  const text =
    size !== 0 && (size < 1e-4 || size >= 1e6)
      ? rounded.toExponential().replace('e+', 'e')
      : Number.isInteger(rounded)
        ? groupDigits(rounded)
        : String(rounded);
  return text.replaceAll('-', '−');
}
