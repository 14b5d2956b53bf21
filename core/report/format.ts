import { groupDigits } from '../text';
import { type Estimate, numeric, type Quantity } from './report';
import type { Cell } from './table';

/** A number for people. It never rounds to a 0 or a 1 that it is not. */
export function formatNumber(quantity: Quantity, digits = 6): string {
  if (typeof quantity === 'string') return quantity;
  if (!Number.isFinite(quantity)) return String(quantity).replace('Infinity', 'inf');
  if (Number.isInteger(quantity) && Math.abs(quantity) < 1e15) {
    return Math.abs(quantity) < 1e4 ? String(quantity) : groupDigits(quantity);
  }
  // Near 1, what matters is the gap: three digits of it, as far as a double holds them.
  const isNearOne = Number(quantity.toPrecision(digits)) === 1;
  const gapDigits = Math.min(14, Math.ceil(-Math.log10(Math.abs(1 - quantity))) + 2);
  const rounded = Number(quantity.toPrecision(isNearOne ? Math.max(digits, gapDigits) : digits));
  const size = Math.abs(rounded);
  return size < 1e-4 || size >= 1e9 ? rounded.toExponential().replace('e+', 'e') : String(rounded);
}

/** Enough digits to tell the ends of the interval apart. */
function digitsOf({ value, low, high }: Estimate): number {
  if (low === undefined || high === undefined) return 6;
  const ratio = Math.abs(numeric(value)) / (numeric(high) - numeric(low));
  return ratio > 0 ? Math.min(12, Math.max(3, Math.ceil(Math.log10(ratio)) + 2)) : 3;
}

/** Digits are not grouped, since a comma parts the ends of the interval. */
function besideInterval(quantity: Quantity, estimate: Estimate): string {
  return formatNumber(quantity, digitsOf(estimate)).replaceAll(',', '');
}

export function formatValue(estimate: Estimate): string {
  return estimate.low === undefined ? formatNumber(estimate.value) : besideInterval(estimate.value, estimate);
}

/** With fewer digits than a tight interval, the exact value could seem to lie outside it. */
export function formatExact(exact: Quantity, estimate: Estimate): string {
  return formatNumber(exact, Math.max(6, digitsOf(estimate)));
}

/** Empty for an exact answer. */
export function formatInterval(estimate: Estimate): string {
  const { low, high } = estimate;
  if (low === undefined || high === undefined) return '';
  return `[${besideInterval(low, estimate)}, ${besideInterval(high, estimate)}]`;
}

/** A whole number says nothing new, and a long fraction nothing readable. */
export function shownFraction(fraction: string | undefined): string | undefined {
  return fraction?.includes('/') && fraction.length <= 15 ? fraction : undefined;
}

export function formatEstimate(estimate: Estimate): string {
  const fraction = shownFraction(estimate.fraction);
  return [formatValue(estimate), formatInterval(estimate), fraction && `(${fraction})`]
    .filter(Boolean)
    .join(' ');
}

export function formatCell(cell: Cell): string {
  if (cell === null) return '';
  return typeof cell === 'string'
    ? cell
    : typeof cell === 'number'
      ? formatNumber(cell)
      : formatEstimate(cell);
}
