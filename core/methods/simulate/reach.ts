/** Signs that the runs saw only part of the chain. */
import { type Diagnostic, info, warning } from '../../diagnostics';
import { classesOf } from '../../model/classes';
import { reachable } from '../../model/rows';
import { stateName } from '../../model/state-names';
import { formatNumber } from '../../report/format';
import { counted } from '../../text';
import { missedShare } from '../paths/unseen';
import type { Averages } from './averages';
import type { Layout } from './layout';
import type { Tally } from './tally';
import type { Subject } from './walkers/subject';
import type { Well } from './wells';

export interface Evidence {
  subject: Subject;
  layout: Layout;
  tally: Tally;
  averages: Averages;
  /** The exact long-run law, where it is cheap. */
  law?: Float64Array;
  /** In the unit of `--burn-in`, where it is known. */
  burnIn?: number;
  well?: Well;
}

export function checkReach(evidence: Evidence): Diagnostic[] {
  return [...checkAbsorption(evidence), ...checkClosedClasses(evidence), ...checkUnseen(evidence)];
}

function checkAbsorption({ tally }: Evidence): Diagnostic[] {
  const { absorbed } = tally.endings;
  if (absorbed === 0) return [];
  return [
    warning(
      'not-mixed',
      `${absorbed} of ${counted(tally.runs, 'run')} reached a state with no way out before the last step. The time averages end there, so they leave out the state that would hold for ever. Give --time instead of --steps.`,
    ),
  ];
}

function checkClosedClasses({ subject: { chain } }: Evidence): Diagnostic[] {
  const classes = chain && classesOf(chain);
  if (!chain || !classes || classes.closed.length === 1) return [];
  const possible = reachable(chain, chain.initial.states);
  const count = classes.closed.filter((index) => possible[classes.members[classes.start[index]]]).length;
  if (count === 1) return [];
  return [
    warning(
      'not-mixed',
      `Each run ends up in one of ${count} closed classes and shows that one alone, however long it is. The averages mix the classes only as far as there are many runs: raise --runs, or use solve.`,
    ),
  ];
}

function checkUnseen({ subject: { chain }, averages: { unseen }, law }: Evidence): Diagnostic[] {
  if (!chain || !unseen) return [];
  const { states } = unseen;
  const count = `${counted(states.length, 'state')} of ${formatNumber(chain.size)}`;
  if (!law) {
    if ((unseen.mass ?? 1) < 0.01) return [];
    if (missedShare(unseen) >= 0.01) {
      const message = `No run visited ${count}, and some hold the chain so long that they could take up to ${formatNumber(missedShare(unseen), 2)} of the time. The intervals allow for that. Make the runs longer, or use solve.`;
      return [warning('not-mixed', message)];
    }
    const message = `No run visited ${count}. If the chain enters them seldom but stays long, the averages miss that; longer runs, or solve, would tell.`;
    return [info('short-run', message)];
  }
  const mass = states.reduce((sum, state) => sum + law[state], 0);
  if (mass < 0.01) return [];
  const likeliest = states.reduce((best, state) => (law[state] > law[best] ? state : best));
  return [
    warning(
      'not-mixed',
      `No run visited ${count}, such as ${stateName(chain.names, likeliest)}, though they hold ${formatNumber(mass, 3)} of the long-run probability. The averages describe only the part that was visited. Make the runs longer, or use solve.`,
    ),
  ];
}

export function checkWell({ subject, averages, well }: Evidence): Diagnostic[] {
  if (!well) return [];
  const { observable, value, state, steps } = well;
  const [there, here] = [value, averages.rewards[observable].value].map((number) => formatNumber(number, 3));
  const message =
    `The chain can also reach states that hold it, such as ${state}: a path that was pushed there still had ` +
    `'${subject.observables[observable].name}' at ${there} after ${counted(steps, 'step')}, far from its average of ${here}. ` +
    'The averages describe only the part that the runs stayed in. Make them far longer, or use perfect.';
  return [warning('not-mixed', message)];
}
