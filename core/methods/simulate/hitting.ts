/** What runs under `--until` show. */
import { type Diagnostic, warning } from '../../diagnostics';
import { formatNumber } from '../../report/format';
import type { Answer } from '../../report/report';
import type { Simulation } from '../../report/simulate';
import type { Summary } from '../../statistics/bounded-mean';
import { type Bounded, toEstimate } from '../../statistics/bounds';
import { leastHalfWidth, proportionInterval } from '../../statistics/intervals';
import { variance } from '../../statistics/moments';
import { studentCritical } from '../../statistics/quantiles';
import { counted, groupDigits } from '../../text';
import type { Layout } from './layout';
import type { Tally } from './tally';

const FEWEST_HITS = 30;

export interface Hitting {
  hitting: NonNullable<Answer['hitting']>;
  outcomes: NonNullable<Simulation['outcomes']>;
  diagnostics: Diagnostic[];
}

export interface HittingEvidence {
  tally: Tally;
  layout: Layout;
  until: string;
  confidence: number;
  /** What stays in states that no run visited could add to the runs' time, as a share of it. */
  missedTime: number;
}

/** Student's interval, but never of width 0 for want of a rarer kind of run. */
export function meanTime(times: Summary, confidence: number): Bounded {
  const { count, mean } = times;
  const student =
    count > 1 ? studentCritical(confidence, count - 1) * Math.sqrt(variance(times) / count) : Infinity;
  const halfWidth = Math.max(student, mean * leastHalfWidth(count, confidence));
  return { value: mean, low: Math.max(0, mean - halfWidth), high: mean + halfWidth };
}

/** With a length, the question is about reaching the set within it; with none, about reaching it ever. */
export function judgeHitting(evidence: HittingEvidence): Hitting {
  const { tally, layout, until, confidence, missedTime } = evidence;
  const { runs, hittingTime, interrupted } = tally;
  const { hit, missed } = tally.endings;
  const unfinished = runs - hit - missed;
  const probability = proportionInterval(hit, runs, confidence);
  const time = hit > 0 ? meanTime(hittingTime, confidence) : undefined;
  const diagnostics = [...checkUnfinished(evidence, unfinished), ...checkSpread(hittingTime, until)];

  const mayYetHit = (layout.isOpenEnded ? unfinished : 0) + interrupted.count;
  probability.high = proportionInterval(hit + mayYetHit, runs + interrupted.count, confidence).high;
  probability.low = proportionInterval(hit, runs + interrupted.count, confidence).low;
  if (time) {
    // All the runs' time, as a multiple of that of the runs that hit.
    const scale = (tally.duration.mean * runs) / (time.value * hit);
    const added = missedTime > 0 && time.value > 0 ? missedTime * scale * time.high : 0;
    if (added > time.high - time.value && added > 0.01 * time.value) {
      const message = `Some states that no run visited hold the chain so long that they could change the mean time to '${until}', and its interval allows for that. Use solve, or regenerative with --until.`;
      diagnostics.push(warning('short-run', message));
    }
    time.high += added;
    if ((layout.isOpenEnded && unfinished > 0) || wasSlowestCut(tally)) time.high = Infinity;
  }
  return {
    hitting: { probability, ...(time && { time: toEstimate(time) }) },
    outcomes: { hit, missed, unfinished: unfinished + interrupted.count },
    diagnostics,
  };
}

/** A time-out is likeliest to fall in a long run, which may be one that never ends. */
function wasSlowestCut({ interrupted, duration }: Tally): boolean {
  return interrupted.greatest > duration.greatest;
}

function checkUnfinished({ tally, layout, until }: HittingEvidence, unfinished: number): Diagnostic[] {
  const left = `${groupDigits(unfinished)} of ${counted(tally.runs, 'run')} had not reached '${until}'`;
  const length =
    layout.unit === 'steps' ? counted(layout.length, 'step') : `a time of ${formatNumber(layout.length)}`;
  const messages = [];
  if (unfinished > 0) {
    messages.push(
      layout.isOpenEnded
        ? `${left} after ${length}. They might still, so the probability and the mean time are lower bounds. Raise the limit with --limit runSteps=N or the setting markov.limits.runSteps; for a rare failure, use regenerative with --until.`
        : `${left} within ${length}. The probability is that of reaching it by then, and the mean time leaves out the slower runs. For the whole time, leave out --steps and --time.`,
    );
  }
  if (wasSlowestCut(tally)) {
    messages.push(
      `The time-out cut off a run that had already lasted longer than any that ended, so the mean time to '${until}' is only a lower bound. Raise --timeout.`,
    );
  }
  return messages.map((message) => warning('unfinished-runs', message));
}

function checkSpread({ count, mean, squares, greatest }: Summary, until: string): Diagnostic[] {
  if (count === 0) return [];
  if (count < FEWEST_HITS) {
    const message = `Only ${counted(count, 'run')} reached '${until}', too few for the interval of the mean time to be trusted. Raise --runs.`;
    return [warning('short-run', message)];
  }
  // Exponential times meet both conditions about once in a hundred samples, at the worst size.
  if (greatest < 9 * mean || 4 * (greatest - mean) ** 2 <= squares) return [];
  const message = `The slowest run took ${formatNumber(greatest / mean, 2)} times the mean to reach '${until}', and a few such runs decide the interval. The true mean may be far larger, or infinite. Raise --runs, and see whether it settles.`;
  return [warning('short-run', message)];
}
