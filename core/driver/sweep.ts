import { Refusal } from '../diagnostics';
import { limitReached, type Limits } from '../limits';
import {
  add,
  divide,
  multiply,
  parseDecimal,
  type Rational,
  rational,
  subtract,
  toNumber,
} from '../model/rational';

export type SweepPoint = Record<string, number | string>;

interface Values {
  count: number;
  valueAt(index: number): number | string;
}

/** Every combination of the swept values, the last parameter running fastest. */
export function sweepPoints(sweeps: readonly string[], limits: Limits): SweepPoint[] {
  if (sweeps.length > 2)
    throw new Refusal('usage', 'A sweep covers one or two parameters. Fix the others with --set.');
  let points: SweepPoint[] = [{}];
  for (const sweep of sweeps) {
    const { name, count, valueAt } = sweptValues(sweep);
    if (Object.hasOwn(points[0], name))
      throw new Refusal('usage', `'${name}' is swept twice. Give all its values in one --sweep.`);
    if (points.length * count > limits.sweepPoints)
      throw limitReached('sweepPoints', limits, `The sweep has ${points.length * count} points`);
    const values = Array.from({ length: count }, (_, index) => valueAt(index));
    points = points.flatMap((point) => values.map((value) => ({ ...point, [name]: value })));
  }
  return points;
}

/** Reads one `--sweep`, or throws a `usage` refusal. */
export function sweptValues(sweep: string): Values & { name: string } {
  const [, name, text] = /^\s*([^=\s]+)\s*=(.+)$/s.exec(sweep) ?? [];
  if (!name) throw new Refusal('usage', `--sweep takes NAME=A,B,C or NAME=FROM:STEP:TO, not '${sweep}'.`);
  if (text.includes(':')) return { name, ...steppedValues(text) };
  const values = listedValues(text);
  return { name, count: values.length, valueAt: (index) => values[index] };
}

/** Worked out in fractions, so that each value is the decimal that was meant. */
function steppedValues(text: string): Values {
  const parts = text.split(':').map(exactValue);
  const [from, step, to] = parts;
  const steps = parts.length === 3 && from && to && step?.numerator && divide(subtract(to, from), step);
  if (!steps || steps.numerator < 0n) {
    throw new Refusal(
      'usage',
      `'${text}' is not a range. Write FROM:STEP:TO, with a step that leads from FROM to TO, as in 0.1:0.1:0.5.`,
    );
  }
  return {
    // The slack keeps a last value that another program has rounded down.
    count: Math.floor(toNumber(steps) + 1e-9) + 1,
    valueAt: (index) => toNumber(add(from, multiply(rational(BigInt(index)), step))),
  };
}

/** Of a decimal, or of a fraction such as `1/3`. */
function exactValue(text: string): Rational | undefined {
  const [numerator, denominator, ...more] = `${text}${text.includes('/') ? '' : '/1'}`
    .split('/')
    .map((part) => parseDecimal(part.trim()));
  return numerator && denominator?.numerator && more.length === 0
    ? divide(numerator, denominator)
    : undefined;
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
