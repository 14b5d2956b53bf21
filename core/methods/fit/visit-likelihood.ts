/** The likelihood of a generator, given the states found at visits, and its gradient, by uniformisation. */
import { LINK } from '../../formats/observations/order';

/** Pairs of consecutive visits with the same two states and nearly the same time between them. */
interface VisitGroup {
  /** `from * size + to`. */
  entry: number;
  span: number;
  count: number;
}

/** Spans within half a percent are replaced by their mean, which moves a rate by about a millionth. */
const SPAN_CLASSES = 200;
/** More uniformised steps than this between two visits, and the rates are out of reach. */
const MOST_STEPS = 5000;

export function groupVisits(
  size: number,
  states: Int32Array,
  links: Uint8Array,
  spans: Float64Array,
): VisitGroup[] {
  const groups = new Map<number, VisitGroup>();
  for (let at = 0; at < states.length; at++) {
    if (links[at + 1] !== LINK.direct) continue;
    const entry = states[at] * size + states[at + 1];
    const key = Math.round(Math.log(spans[at]) * SPAN_CLASSES) * size * size + entry;
    const group = groups.get(key) ?? { entry, span: 0, count: 0 };
    if (group.count === 0) groups.set(key, group);
    group.span += (spans[at] - group.span) / ++group.count;
  }
  return [...groups.values()];
}

interface Likelihood {
  logValue: number;
  /**
   * The derivative by each entry of the generator. On the diagonal it is the time that a state is expected
   * to have been held; elsewhere, times the rate, the expected number of jumps (Bladt and Sørensen, 2005).
   */
  gradient: Float64Array;
  operations: number;
}

/** `rates` is a square matrix with a zero diagonal. Undefined if it makes a visit impossible, or is too fast. */
export function likelihoodOf(
  size: number,
  rates: Float64Array,
  groups: readonly VisitGroup[],
): Likelihood | undefined {
  const exits = Array.from({ length: size }, (_, from) =>
    rates.subarray(from * size, (from + 1) * size).reduce((a, b) => a + b),
  );
  const pace = 1.05 * Math.max(...exits);
  const reach = (span: number): number => Math.ceil(pace * span + 8 * Math.sqrt(pace * span)) + size + 10;
  const steps = reach(groups.reduce((longest, { span }) => Math.max(longest, span), 0));
  if (!(steps <= MOST_STEPS)) return undefined;
  const jump = rates.map((rate) => rate / pace);
  const powers = [new Float64Array(size * size)];
  exits.forEach(
    (exit, state) => ([jump[state * (size + 1)], powers[0][state * (size + 1)]] = [1 - exit / pace, 1]),
  );
  while (powers.length <= steps)
    powers.push(addProduct(new Float64Array(size * size), powers[powers.length - 1], jump, size));

  // `pulls[k]` is the derivative by the k-th power.
  const pulls = powers.map(() => new Float64Array(size * size));
  const weights = new Float64Array(steps + 1);
  let [logValue, operations] = [0, 3 * steps * size ** 3];
  for (const { entry, span, count } of groups) {
    const last = reach(span);
    const total = fillPoisson(weights, pace * span, last);
    let chance = 0;
    for (let k = 0; k <= last; k++) chance += weights[k] * powers[k][entry];
    if (!(chance > 0)) return undefined;
    logValue += count * Math.log(chance / total);
    for (let k = 1; k <= last; k++) pulls[k][entry] += (count * weights[k]) / chance;
    operations += 8 * last;
  }
  const gradient = new Float64Array(size * size);
  const jumpBack = transposed(jump, size);
  for (let k = steps; k >= 1; k--) {
    addProduct(gradient, transposed(powers[k - 1], size), pulls[k], size);
    addProduct(pulls[k - 1], pulls[k], jumpBack, size);
  }
  return { logValue, gradient: gradient.map((value) => value / pace), operations };
}

/** Poisson weights relative to the largest, so that none overflows; returns their sum. */
function fillPoisson(weights: Float64Array, mean: number, last: number): number {
  const mode = Math.floor(mean);
  let total = (weights[mode] = 1);
  for (let k = mode; k > 0; k--) total += weights[k - 1] = (weights[k] * k) / mean;
  for (let k = mode + 1; k <= last; k++) total += weights[k] = (weights[k - 1] * mean) / k;
  return total;
}

function addProduct<Sum extends Float64Array>(sum: Sum, a: Float64Array, b: Float64Array, size: number): Sum {
  for (let i = 0; i < size; i++)
    for (let k = 0; k < size; k++)
      for (let j = 0; j < size; j++) sum[i * size + j] += a[i * size + k] * b[k * size + j];
  return sum;
}

function transposed(matrix: Float64Array, size: number): Float64Array {
  return matrix.map((_, entry) => matrix[(entry % size) * size + Math.floor(entry / size)]);
}
