import type { Chain } from '../../../model/chain';
import { titleOf } from '../../../report/coupling';
import { formatNumber } from '../../../report/format';
import { counted } from '../../../text';
import type { Choice } from './choose';
import type { Coupling } from './couplings';

/** What was done to the model's chain before it was coupled, and what the rule makes of it. */
export function notesOn(chain: Chain, { steps, monotone }: Coupling): string[] {
  const transient = chain.size - steps.size;
  return [
    steps.rate && `The chain is uniformised at rate ${formatNumber(steps.rate, 4)}.`,
    steps.lazy && 'The chain is made lazy, (I + P)/2, which keeps its stationary law.',
    transient > 0 && `No trajectory starts from the ${counted(transient, 'transient state')}.`,
    monotone && 'The rule is monotone, so two trajectories bound all others.',
  ].filter((note) => typeof note === 'string');
}

export function explain(chain: Chain, choice: Choice, isAuto: boolean): { name: string; reason: string } {
  const { coupling } = choice.pilot;
  if (coupling.steps.size === 1)
    return {
      name: 'coupling from the past',
      reason: `Every path ends in ${coupling.nameOf(0)}, so that is every sample.`,
    };
  const notes = notesOn(chain, coupling);
  if (choice.regenerates) notes.push('Each sample follows one trajectory from the last regeneration.');
  return {
    name: `coupling from the past, rule ${titleOf(coupling)}`,
    reason: [isAuto ? whyChosen(choice) : 'This rule was asked for.', ...notes].join(' '),
  };
}

function whyChosen({ pilot, rejected }: Choice): string {
  const steps = counted(Number(Math.round(pilot.meanTime).toPrecision(2)), 'step');
  const pace = `its trajectories ${pilot.levels ? 'agreed on the reward' : 'met'} in about ${steps}`;
  const having = (outcome: Choice['rejected'][number]['outcome']): string =>
    rejected.flatMap((other) => (other.outcome === outcome ? [titleOf(other.coupling)] : [])).join('; ');
  const [slower, never] = [having('slower'), having('never coalesces')];
  const verdict = slower
    ? `and no other rule tried was clearly cheaper: ${slower}`
    : 'so trying other rules would cost more than it could save';
  return `In a pilot run on separate draws ${pace}, ${verdict}.${never && ` Never coalescing: ${never}.`}`;
}
