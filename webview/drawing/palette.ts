/** The colours of pictures. Each is a variable that styles/theme.css derives from the editor's theme. */
export const INK = 'var(--ink)';
export const MUTED = 'var(--muted)';
export const FAINT = 'var(--faint)';
export const PAPER = 'var(--paper)';
export const ACCENT = 'var(--series-0)';
export const SECOND = 'var(--series-1)';
export const PINNED = 'var(--series-3)';

export const SERIES_COUNT = 6;

export function seriesColour(index: number): string {
  return `var(--series-${index % SERIES_COUNT})`;
}

const DASHES = ['none', '7 3', '2 3', '9 3 2 3', '4 4', '12 4', '5 2 1 2 1 2', '3 1'];

/** Lines differ in pattern as well as in colour. */
export function seriesDash(index: number): string {
  return DASHES[index % DASHES.length];
}

/** A colour thinned toward the background; `strength` runs from 0 to 1. */
export function tint(colour: string, strength: number): string {
  return `color-mix(in srgb, ${colour} ${Math.round(100 * strength)}%, ${PAPER})`;
}
