/** The stationary law straight from one subject's path, by its cycles. */
import { Refusal } from '../../diagnostics';
import { LINK } from '../../formats/observations/order';
import type { Observations } from '../../formats/observations/read-observations';
import { classesOf } from '../../model/classes';
import type { Key } from '../../random/key';
import { type Findings, type Law, numeric } from '../../report/report';
import { normalCritical } from '../../statistics/quantiles';
import { defaultResamples } from '../regenerative/bootstrap';
import { estimateFromPath } from '../regenerative/observed';
import type { FitOptions } from './description';
import type { Pair, Tally } from './estimates';
import type { Timing } from './timing';

/** The most gaps, as a share of the observations, that a path is joined across. */
const MOST_GAPS = 0.25;

function obstacle({ links, rows }: Timing, { pairs, left, followed }: Tally): string | undefined {
  if (rows === 'visits') return 'visits do not show the whole path';
  if (links.lastIndexOf(LINK.newSubject) > 0) return 'there are several paths';
  if (links.filter((link) => link === LINK.afterGap).length > MOST_GAPS * links.length)
    return 'the path has too many gaps';
  if (followed.includes(0) || (left.length > 1 && left.includes(0)))
    return 'a state is never seen to be left';
  return isIrreducible(left.length, pairs) ? undefined : 'the path leaves some states for good';
}

function isIrreducible(size: number, pairs: readonly Pair[]): boolean {
  const rowStart = new Uint32Array(size + 1);
  pairs.forEach(({ from }, at) => (rowStart[from + 1] = at + 1));
  const target = Uint32Array.from(pairs, ({ to }) => to);
  return classesOf({ size, rowStart, target, value: new Float64Array(pairs.length).fill(1) }).count === 1;
}

/** `remark` is a sentence on how the law was found, or on why there is none. */
export function longRun(
  { names, states }: Observations,
  timing: Timing,
  counts: Tally,
  options: FitOptions,
  key: Key,
): Findings & { remark: string } {
  const estimator = options.estimator ?? (options.resamples ? 'bootstrap' : 'vasd');
  if (estimator === 'vasd' && options.resamples)
    throw new Refusal('usage', '--resamples applies only to --estimator bootstrap.');
  const reason = obstacle(timing, counts);
  if (reason && (options.estimator || options.resamples))
    throw new Refusal('usage', `--estimator needs one whole path, but ${reason}.`);
  if (reason)
    return {
      diagnostics: [],
      remark: `No long-run law is read off the data, as ${reason}; solve gives that of the fitted chain.`,
    };

  const resamples = options.resamples ?? defaultResamples(names.length);
  const bootstrap = estimator === 'bootstrap' ? { key, resamples } : undefined;
  const remark = `The long-run law comes from each state's cycles along the path (${bootstrap ? 'BVASD' : 'VASD'}).`;
  const chosenOptions = { estimator, ...(bootstrap && { resamples }) };
  const { confidence } = options;
  if (timing.rows !== 'jumps') {
    const holding = timing.rows === 'path' ? timing.holding : new Float64Array(names.length).fill(1);
    return { ...estimateFromPath({ names, states, holding }, confidence, bootstrap), remark, chosenOptions };
  }
  const jumps = states.filter((state, at) => state !== states[at - 1]);
  const holding = counts.exposure.map((time, state) => time / counts.left[state]);
  const { distribution, diagnostics } = estimateFromPath(
    { names, states: jumps, holding },
    confidence,
    bootstrap,
  );
  return { distribution: widened(distribution, counts.left, confidence), diagnostics, remark, chosenOptions };
}

/**
 * Adds the error of mean holding times that were estimated from `stays` exponential times each. They
 * are independent of the order of the states, so the variances add, here on the scale of log odds.
 */
function widened(law: Law, stays: Float64Array, confidence: number): Law {
  const z = normalCritical(confidence);
  const noise = stays.map((count, state) => law.values[state] ** 2 / count);
  const allNoise = noise.reduce((sum, part) => sum + part, 0);
  const logOdds = (share: number): number => Math.log(share / (1 - share));
  return {
    values: law.values,
    entry(state) {
      const entry = law.entry(state);
      const value = law.values[state];
      if (!(value > 0 && value < 1)) return entry;
      const added = z * Math.sqrt(1 / stays[state] + Math.max(0, allNoise - noise[state]) / (1 - value) ** 2);
      const moved = (end: number, side: number): number =>
        1 / (1 + Math.exp(-logOdds(value) - side * Math.hypot(logOdds(end) - logOdds(value), added)));
      return { ...entry, low: moved(numeric(entry.low ?? 0), -1), high: moved(numeric(entry.high ?? 1), 1) };
    },
  };
}
