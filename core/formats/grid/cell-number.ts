/** Numbers as people and their programs write them in cells. */

/** `either` when nothing in the table shows which mark is the decimal one. */
export type DecimalMark = 'point' | 'comma' | 'either';

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const LONGEST_NUMBER = 400;
/** One mark before three digits: a decimal in one country, thousands in the next. */
const TWO_FACED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?$/;

export const isTwoFaced = (text: string): boolean => TWO_FACED.test(text);

function plainDecimal(text: string, mark: DecimalMark): string | undefined {
  if (isTwoFaced(text)) {
    const isDecimal = mark === 'either' || text.includes(mark === 'comma' ? ',' : '.');
    return text.replace(/[.,]/, isDecimal ? '.' : '');
  }
  const separator = GROUPED.exec(text)?.[1];
  const plain = (separator ? text.replaceAll(separator, '') : text)
    .replace(',', '.')
    .replace(/[dD](?=[+-]?\d+$)/, 'e');
  // Fortran's exponent has a point before it; without one, `2d6` is a name.
  return PLAIN.test(plain) && !/^\d+[dD]/.test(text) ? plain : undefined;
}

/** A cell's number spelled as `-1.5e-3` or `1/3`; undefined for a blank or for text. */
export function spellNumber(cell: string, mark: DecimalMark): string | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  if (PLAIN.test(cell) && !(mark === 'comma' && isTwoFaced(cell))) return cell;
  if (/^[A-Za-z]|^$/.test(cell)) return undefined;
  const text = cell
    .normalize('NFKC')
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace('\u2044', '/')
    .replaceAll('\u2019', "'")
    .replace(/^="(.*)"$|^'(.*)$|^=(.*)$/, '$1$2$3')
    .replace(/^\((\d*[.,]\d+%?)\)$/, '-$1');
  // Printed tables mark a zero with a dash, and R's sparse matrices with a dot.
  if (/^(-{1,3}|\.)$/.test(text)) return '0';
  if (text.endsWith('%')) {
    // No percentage in a matrix runs to thousands, so a lone mark is a decimal mark.
    const percent = plainDecimal(text.slice(0, -1).trimEnd(), 'either');
    const [digits, exponent = 0] = percent?.split(/e/i) ?? [];
    return percent && `${digits}e${Number(exponent) - 2}`;
  }
  const parts = text.split('/').map((part) => plainDecimal(part.trim(), mark));
  return parts.length > 2 || parts.includes(undefined) ? undefined : parts.join('/');
}

export function valueOf(spelled: string): number {
  const slash = spelled.indexOf('/');
  return slash < 0 ? Number(spelled) : Number(spelled.slice(0, slash)) / Number(spelled.slice(slash + 1));
}

/** Half a unit in the last written digit; 0 for whole numbers and fractions. */
export function roundingOf(spelled: string): number {
  const [, decimals = '', exponent = 0] = /^[+-]?\d*(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(spelled) ?? [];
  const place = Number(exponent) - decimals.length;
  return place < 0 ? 10 ** place / 2 : 0;
}

/** The decimal mark that a cell gives away, if any. */
export function markShownBy(cell: string): DecimalMark | undefined {
  const last = Math.max(cell.lastIndexOf('.'), cell.lastIndexOf(','));
  if (last < 0 || cell.length < 2 || isTwoFaced(cell) || !spellNumber(cell, 'either')) return undefined;
  const isRepeated = cell.indexOf(cell[last]) < last && !cell.includes('/');
  return (cell[last] === ',') !== isRepeated ? 'comma' : 'point';
}
