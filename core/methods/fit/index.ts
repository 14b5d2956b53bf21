import { type Diagnostic, info, Refusal, warning } from '../../diagnostics';
import { LINK } from '../../formats/observations/order';
import { type Observations, readObservations } from '../../formats/observations/read-observations';
import type { Fit, FittedTransition } from '../../report/fit';
import { counted, groupDigits, listSome, quoted } from '../../text';
import type { ObservationMethod } from '../method';
import { checkAssumptions } from './assumptions';
import type { FitOptions } from './description';
import { estimateTransitions, tally, type Transition } from './estimates';
import { checkLastStays } from './last-stays';
import { longRun } from './long-run';
import { timingOf } from './timing';
import { fitVisits } from './visits';
import { fittedModel } from './write';

const MOST_LISTED = 10_000;
const REASONS = {
  steps: "Each probability is the transition's count over the steps from its state.",
  path: "Each rate is the transition's share of the jumps from its state, over the known mean holding time.",
  jumps: "Each rate is the transition's count over the time spent in its state.",
  visits: 'The rates make the states found at the visits likeliest, whatever happened between them.',
};

export const fit: ObservationMethod<FitOptions> = {
  style: 'observations',
  async answer(input, options, context) {
    const { out, confidence } = options;
    if (out !== undefined && /\.(csv|tsv|xlsx|json|mtx|tra|dot)$/i.test(out))
      throw new Refusal(
        'usage',
        '--out writes a .markov file. For another format, convert that file; for a table of the estimates, use --csv.',
      );
    const observations = await readObservations(input, options, context);
    const { names, states, notes } = observations;
    const timing = timingOf(observations, options, notes);
    context.checkpoint('Counting transitions');
    const counts = tally(observations, timing);
    if (!counts.pairs.some(({ from, to }) => from !== to || timing.rows === 'steps'))
      throw new Refusal(
        'syntax',
        'No transition is observed: a path needs at least two rows, and for rates a change of state.',
      );
    const { remark, ...law } = longRun(observations, timing, counts, options, context.key);
    const isRandom = law.chosenOptions?.estimator === 'bootstrap';
    const transitions =
      timing.rows === 'visits'
        ? fitVisits(observations, timing, counts.pairs, confidence, context)
        : estimateTransitions(observations, timing, counts, confidence);

    const onlyLast = [...names.keys()].filter((state) => counts.followed[state] === 0);
    const summary: Fit = {
      kind: timing.rows === 'steps' ? 'dtmc' : 'ctmc',
      states: names.length,
      observations: states.length,
      paths: timing.links.filter((link) => link !== LINK.direct).length,
      ...(timing.rows === 'steps' && timing.step && { step: timing.step }),
      ...(timing.unit && { unit: timing.unit }),
      transitions: listed(transitions, names, notes),
      onlyLast: onlyLast.slice(0, MOST_LISTED).map((state) => names[state]),
    };
    if (out !== undefined) {
      const file = context.open(out);
      for (const line of fittedModel(observations, summary, transitions, { onlyLast, confidence })) {
        context.checkpoint('Writing the model');
        file.write(line);
      }
    }
    return {
      ...law,
      chosenOptions: { ...law.chosenOptions, seed: isRandom ? options.seed : undefined },
      method: { name: 'maximum likelihood', reason: `${REASONS[timing.rows]} ${remark}` },
      model: { kind: summary.kind, states: names.length, transitions: transitions.length },
      fit: summary,
      ...(out !== undefined && { written: [out] }),
      diagnostics: [
        ...notes,
        ...describeOnlyLast(observations, onlyLast, summary),
        ...checkLastStays(observations, timing, counts),
        ...checkAssumptions(observations, timing),
        ...law.diagnostics,
      ],
    };
  },
};

function listed(transitions: Transition[], names: string[], notes: Diagnostic[]): FittedTransition[] {
  let shown = transitions;
  if (transitions.length > MOST_LISTED) {
    const commonest = new Set(transitions.toSorted((a, b) => b.count - a.count).slice(0, MOST_LISTED));
    shown = transitions.filter((transition) => commonest.has(transition));
    const message = `Only the ${groupDigits(MOST_LISTED)} commonest of ${counted(transitions.length, 'transition')} are listed; --out writes them all.`;
    notes.push(info('assumed', message));
  }
  return shown.map(({ from, to, count, estimate }) => ({
    from: names[from],
    to: names[to],
    count,
    ...estimate(),
  }));
}

function describeOnlyLast(
  { names, states, rowRange }: Observations,
  onlyLast: number[],
  { kind }: Fit,
): Diagnostic[] {
  if (onlyLast.length === 0) return [];
  const [verb, them] = onlyLast.length === 1 ? ['is', 'it'] : ['are', 'them'];
  const remedy =
    kind === 'dtmc'
      ? `The fitted chain has no row for ${them}: add one, or use --absorb with that chain.`
      : `The fitted chain has no way out of ${them} until you add one.`;
  const some = listSome(
    onlyLast.slice(0, 6).map((state) => quoted(names[state])),
    6,
    onlyLast.length,
  );
  const message = `${some} ${verb} seen only as a last observation, so nothing is known of what follows. ${remedy}`;
  return [warning('only-last', message, rowRange(states.indexOf(onlyLast[0])))];
}
