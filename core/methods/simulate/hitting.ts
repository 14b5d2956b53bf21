/** What runs under `--until` show. */
import { type Diagnostic, warning } from '../../diagnostics';
import { formatNumber } from '../../report/format';
import { type Answer, type Estimate, numeric } from '../../report/report';
import type { Simulation } from '../../report/simulate';
import { meanInterval, proportionInterval } from '../../statistics/intervals';
import { counted, groupDigits } from '../../text';
import type { Layout } from './layout';
import type { Tally } from './tally';

const FEWEST_HITS = 30;

export interface Hitting {
  hitting: NonNullable<Answer['hitting']>;
  outcomes: NonNullable<Simulation['outcomes']>;
  diagnostics: Diagnostic[];
}

/** With a length, the question is about reaching the set within it; with none, about reaching it ever. */
export function judgeHitting(tally: Tally, layout: Layout, until: string, confidence: number): Hitting {
  const { runs } = tally;
  const { hit, missed } = tally.endings;
  const unfinished = runs - hit - missed;
  const probability = proportionInterval(hit, runs, confidence);
  const time: Estimate | undefined = hit > 0 ? meanInterval(tally.hittingTime, confidence) : undefined;
  if (time?.low !== undefined) time.low = Math.max(0, numeric(time.low));

  const diagnostics = [];
  const left = `${groupDigits(unfinished)} of ${counted(runs, 'run')} had not reached '${until}'`;
  if (unfinished > 0 && layout.isOpenEnded) {
    probability.high = proportionInterval(hit + unfinished, runs, confidence).high;
    if (time) time.high = 'inf';
    diagnostics.push(
      warning(
        'unfinished-runs',
        `${left} after ${counted(layout.length, 'step')}. They might still, so the probability and the mean time are lower bounds. Raise the limit with --limit runSteps=N or the setting markov.limits.runSteps; for a rare failure, use regenerative with --until.`,
      ),
    );
  } else if (unfinished > 0) {
    const length =
      layout.unit === 'steps' ? counted(layout.length, 'step') : `a time of ${formatNumber(layout.length)}`;
    diagnostics.push(
      warning(
        'unfinished-runs',
        `${left} within ${length}. The probability is that of reaching it by then, and the mean time leaves out the slower runs. For the whole time, leave out --steps and --time.`,
      ),
    );
  }
  if (hit > 0 && hit < FEWEST_HITS) {
    diagnostics.push(
      warning(
        'short-run',
        `Only ${counted(hit, 'run')} reached '${until}', too few for the interval of the mean time to be trusted. Raise --runs.`,
      ),
    );
  }
  return {
    hitting: { probability, ...(time && { time }) },
    outcomes: { hit, missed, unfinished },
    diagnostics,
  };
}
