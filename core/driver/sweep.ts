import { Refusal } from '../diagnostics';
import { limitReached, type Limits } from '../limits';

export type SweepPoint = Record<string, number | string>;

/** Every combination of the swept values, the last parameter running fastest. */
export function sweepPoints(sweeps: readonly string[], limits: Limits): SweepPoint[] {
  if (sweeps.length > 2)
    throw new Refusal('usage', 'A sweep covers one or two parameters. Fix the others with --set.');
  let points: SweepPoint[] = [{}];
  for (const sweep of sweeps) {
    const [, name, text] = /^\s*([^=\s]+)\s*=(.+)$/s.exec(sweep) ?? [];
    if (!name) throw new Refusal('usage', `--sweep takes NAME=A,B,C or NAME=FROM:STEP:TO, not '${sweep}'.`);
    if (Object.hasOwn(points[0], name))
      throw new Refusal('usage', `'${name}' is swept twice. Give all its values in one --sweep.`);
    const values = text.includes(':') ? steppedValues(text, limits) : listedValues(text);
    requireFewEnough(points.length * values.length, limits);
    points = points.flatMap((point) => values.map((value) => ({ ...point, [name]: value })));
  }
  return points;
}

function requireFewEnough(count: number, limits: Limits): void {
  if (count > limits.sweepPoints) throw limitReached('sweepPoints', limits, `The sweep has ${count} points`);
}

function steppedValues(text: string, limits: Limits): number[] {
  const parts = text.split(':').map((part) => (part.trim() === '' ? NaN : Number(part)));
  const [from, step, to] = parts;
  // The slack keeps the last value of 0:0.1:0.3, which rounding would lose.
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (parts.length !== 3 || !parts.every(Number.isFinite) || step === 0 || count < 1) {
    throw new Refusal(
      'usage',
      `'${text}' is not a range. Write FROM:STEP:TO, with a step that leads from FROM to TO, as in 0.1:0.1:0.5.`,
    );
  }
  requireFewEnough(count, limits);
  return Array.from({ length: count }, (_, i) => {
    const value = from + i * step;
    return Math.abs(value) < Math.abs(step) * 1e-12 && i > 0 ? 0 : Number(value.toPrecision(14));
  });
}

/** Splits at commas outside brackets, since a value may be an array or a call. */
function listedValues(text: string): (number | string)[] {
  const values = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number('[('.includes(character)) - Number('])'.includes(character));
    if (character === ',' && depth === 0) values.push('');
    else values[values.length - 1] += character;
  }
  return values.map((value) => {
    if (value.trim() === '')
      throw new Refusal('usage', `The sweep '${text}' has an empty value. Remove the extra comma.`);
    return Number.isFinite(Number(value)) ? Number(value) : value.trim();
  });
}
