/**
 * Rates from states found at visits (Kalbfleisch and Lawless, 1985). Newton's method climbs the likelihood
 * in the logarithms of the rates, damped toward the EM step; the intervals come from its curvature.
 */
import { Refusal } from '../../diagnostics';
import type { Observations } from '../../formats/observations/read-observations';
import { limitReached } from '../../limits';
import { normalCritical } from '../../statistics/quantiles';
import type { Work } from '../../work';
import type { Pair, Transition } from './estimates';
import type { Timing } from './timing';
import { groupVisits, likelihoodOf } from './visit-likelihood';

const MOST_STATES = 20;
const MOST_ROUNDS = 200;
/** A transition that is expected to have happened fewer times than this has a rate of 0. */
const NEGLIGIBLE_JUMPS = 1e-3;
const NUDGE = 1e-5;

/** The likelihood at some log rates, with its slope and each transition's expected number of jumps. */
interface Point {
  logRates: number[];
  logValue: number;
  slope: number[];
  jumps: number[];
}

function undetermined(): Refusal {
  const message =
    'The visits are too few, or too far apart, to tell how fast the state changes between them. With --times steps, the chain from one visit to the next is fitted.';
  return new Refusal('no-convergence', message);
}

/** Only transitions seen between two visits may have a rate. */
export function fitVisits(
  { names, states }: Observations,
  { links, spans }: Timing & { spans: Float64Array },
  pairs: readonly Pair[],
  confidence: number,
  work: Work,
): Transition[] {
  const size = names.length;
  if (size > MOST_STATES)
    throw new Refusal(
      'limit',
      `Rates are fitted from visits for at most ${MOST_STATES} states, and there are ${size}. Merge some, or use --times steps.`,
    );
  const groups = groupVisits(size, states, links, spans);
  let free = pairs.filter(({ from, to }) => from !== to);
  let spent = 0;
  const pointAt = (logRates: number[]): Point | undefined => {
    const rates = new Float64Array(size * size);
    free.forEach(({ from, to }, at) => (rates[from * size + to] = Math.exp(logRates[at])));
    const found = likelihoodOf(size, rates, groups);
    work.checkpoint('Fitting rates to the visits');
    if ((spent += found?.operations ?? 0) > work.limits.solverWork / 10)
      throw limitReached('solverWork', work.limits, 'The rates take too long to fit');
    if (!found) return undefined;
    const flow = (from: number, to: number, column: number): number =>
      rates[from * size + to] * found.gradient[from * size + column];
    const jumps = free.map(({ from, to }) => flow(from, to, to));
    return {
      logRates,
      logValue: found.logValue,
      jumps,
      slope: free.map(({ from, to }, at) => jumps[at] - flow(from, to, from)),
    };
  };
  const required = (logRates: number[]): Point => {
    const point = pointAt(logRates);
    if (!point) throw undetermined();
    return point;
  };
  const curvatureAt = ({ logRates, slope }: Point): number[][] => {
    const rows = logRates.map((value, at) =>
      required(logRates.with(at, value + NUDGE)).slope.map((moved, other) => (slope[other] - moved) / NUDGE),
    );
    return rows.map((row, i) => row.map((value, j) => (value + rows[j][i]) / 2));
  };

  const watched = new Float64Array(size);
  for (const { entry, span, count } of groups) watched[Math.floor(entry / size)] += span * count;
  let point = required(free.map(({ from, count }) => Math.log(count / watched[from])));
  for (let round = 0, damping = 1; round < MOST_ROUNDS; round++) {
    const curvature = curvatureAt(point);
    const inverse = solver(curvature);
    const gain = inverse?.(point.slope).reduce((sum, step, at) => sum + step * point.slope[at], 0);
    if (inverse && gain !== undefined && gain < NEGLIGIBLE_JUMPS / 100)
      return intervals(free, point, inverse, confidence);

    let next: Point | undefined;
    for (; !next || next.logValue < point.logValue; damping *= 8) {
      if (damping > 1e9) throw undetermined();
      const { logRates, jumps, slope } = point;
      const step = solver(curvature.map((row, at) => row.with(at, row[at] + damping * jumps[at])))?.(slope);
      next = step && pointAt(logRates.map((value, at) => value + Math.max(-2, Math.min(2, step[at]))));
    }
    damping = Math.max(1e-12, damping / 64);
    const isKept = (_: unknown, at: number): boolean => next.jumps[at] >= NEGLIGIBLE_JUMPS;
    free = free.filter(isKept);
    point = free.length < next.logRates.length ? required(next.logRates.filter(isKept)) : next;
  }
  throw undetermined();
}

function intervals(
  free: readonly Pair[],
  point: Point,
  inverse: (side: number[]) => number[],
  confidence: number,
): Transition[] {
  const rates = point.logRates.map(Math.exp);
  const errorOf = (weights: number[]): number =>
    Math.sqrt(inverse(weights).reduce((sum, value, at) => sum + value * weights[at], 0));
  for (const state of new Set(free.map(({ from }) => from))) {
    const own = (values: number[]): number[] =>
      values.map((value, at) => (free[at].from === state ? value : 0));
    const [exit, jumps] = [rates, point.jumps].map((values) => own(values).reduce((a, b) => a + b));
    // Where the visits hide most jumps, the likelihood is flat all the way to infinite rates.
    if (errorOf(own(rates)) / exit > Math.max(0.3, 3 / Math.sqrt(jumps))) throw undetermined();
  }
  const z = normalCritical(confidence);
  return free.map((pair, at) => {
    const [value, reach] = [rates[at], z * errorOf(free.map((_, other) => +(other === at)))];
    // A rate that cannot be told from 0 has no interval on the scale of logarithms.
    const [low, high] = reach < 1 ? [Math.exp(-reach), Math.exp(reach)] : [0, 1.2 * (1 + reach / 2) ** 2];
    return {
      ...pair,
      written: `${Number(value.toPrecision(6))}`,
      estimate: () => ({ value, low: value * low, high: value * high }),
    };
  });
}

/** Solves systems by Cholesky's method; undefined unless the matrix is positive definite. */
function solver(matrix: number[][]): ((side: number[]) => number[]) | undefined {
  const lower = matrix.map((row) => [...row]);
  for (const [i, row] of lower.entries()) {
    for (let j = 0; j <= i; j++) {
      for (let k = 0; k < j; k++) row[j] -= row[k] * lower[j][k];
      row[j] = j < i ? row[j] / lower[j][j] : Math.sqrt(row[j]);
    }
    if (!(row[i] > 0)) return undefined;
  }
  return (side) => {
    const x = [...side];
    for (let i = 0; i < x.length; i++) {
      for (let k = 0; k < i; k++) x[i] -= lower[i][k] * x[k];
      x[i] /= lower[i][i];
    }
    for (let i = x.length - 1; i >= 0; i--) {
      for (let k = i + 1; k < x.length; k++) x[i] -= lower[k][i] * x[k];
      x[i] /= lower[i][i];
    }
    return x;
  };
}
