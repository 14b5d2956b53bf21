import { Refusal } from '../../diagnostics';

/** Beyond this, the squares that intervals are made of overflow. */
const LARGEST = 1e150;

/** Refuses times, or integrals of rewards, that are too large to compute with. */
export function checkSize(...amounts: number[]): void {
  if (amounts.every((amount) => Math.abs(amount) < LARGEST)) return;
  throw new Refusal(
    'limit',
    `Times or rewards add up to more than ${LARGEST}, which is too large to simulate. Use larger units, or solve.`,
  );
}

/** To one significant digit. */
export function roundish(size: number): number {
  return Number(size.toPrecision(1));
}
