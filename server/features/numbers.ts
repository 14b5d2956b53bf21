import type { KnownNumber } from '../../core/language/lowering/context';
import { formatRational } from '../../core/model/rational';
import { formatNumber } from '../../core/report/format';

const LONGEST_FRACTION = 15;

/** A decimal of three digits or more, with the fraction beside it where there is a readable one. */
export function showNumber({ value, fraction, isBoolean }: KnownNumber, digits = 4): string {
  if (isBoolean) return String(value !== 0);
  if (Number.isInteger(value) && (fraction?.denominator ?? 1n) === 1n) return formatNumber(value);
  let decimal = formatNumber(value, digits);
  if (/^-?[\d.]+$/.test(decimal) && decimal.replace(/^[-0.]+|\./g, '').length < 3)
    decimal = value.toPrecision(3);
  const exact = fraction && formatRational(fraction);
  return exact && exact.length <= LONGEST_FRACTION ? `${decimal} (${exact})` : decimal;
}
