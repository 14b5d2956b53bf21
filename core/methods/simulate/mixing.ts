/** Looks for signs that the time averages are not yet those of the long run. */
import { type Diagnostic, warning } from '../../diagnostics';
import { betaQuantile } from '../../statistics/quantiles';
import { emptyRatios, mergeRatios, ratioError, type Ratios } from '../../statistics/ratios';
import { counted, listSome } from '../../text';
import { SLICES_PER_BATCH } from './layout';
import { checkReach, checkWell, type Evidence } from './reach';
import { PHASES, type Tally } from './tally';
import type { Subject } from './walkers/subject';

type Symptom =
  'flat' | 'growth' | 'decline' | 'disagreement' | 'start' | 'correlation' | 'rarity' | 'mismatch';

/** The chance that one test, on one observable, cries wolf. */
const FALSE_ALARM = 1e-4;
/** A mean over fewer excursions than this is too skewed for Student's interval. */
const FEWEST_EXCURSIONS = 20;

export function judgeMixing(evidence: Evidence): Diagnostic[] {
  const { subject, layout, tally, averages } = evidence;
  const structural = checkReach(evidence);
  if (layout.slicesPerBatch < SLICES_PER_BATCH) {
    const message =
      'The runs are too short to tell whether the chain has mixed. The time averages describe these ' +
      'first steps from the initial law, not the long run; for that, make each run longer.';
    return [
      ...structural.filter(({ severity }) => severity === 'warning'),
      warning('short-run', message),
      ...checkRareRewards(subject, tally),
    ];
  }
  if (structural.some(({ severity }) => severity === 'warning')) return structural;

  const affected = new Map<Symptom, string[]>();
  subject.observables.forEach(({ name, isReward, span }, i) => {
    const isSurelyFlat =
      span.low === span.high || (averages.rewards[i]?.low ?? 0) === (averages.rewards[i]?.high ?? 0);
    const symptom = averages.isFlat[i] ? !isSurelyFlat && 'flat' : symptomOf(evidence, i);
    // The number of the state speaks only where no reward has.
    if (!symptom || (!isReward && affected.size > 0)) return;
    affected.set(symptom, [...(affected.get(symptom) ?? []), isReward ? `'${name}'` : 'the state']);
  });
  return [
    ...structural,
    ...(affected.size === 0 ? checkWell(evidence) : []),
    ...[...affected].map(([symptom, names]) => explain(evidence, symptom, listSome(names), tally)),
  ];
}

export function isRarelyMoved({ rises, falls }: Tally, observable: number): boolean {
  return Math.min(rises[observable], falls[observable]) < FEWEST_EXCURSIONS;
}

/** For runs that are not cut into slices. */
function checkRareRewards({ observables }: Subject, tally: Tally): Diagnostic[] {
  const isRare = (i: number): boolean => tally.accumulated[i].squares > 0 && isRarelyMoved(tally, i);
  const names = observables.flatMap(({ name, isReward }, i) => (isReward && isRare(i) ? [`'${name}'`] : []));
  if (names.length === 0 || tally.runs < FEWEST_EXCURSIONS) return [];
  const message = `Fewer than ${FEWEST_EXCURSIONS} runs bear on ${listSome(names)}, too few for the interval of a time average to be trusted. Raise --runs.`;
  return [warning('short-run', message)];
}

function pooled(phases: Ratios[]): Ratios {
  const all = emptyRatios(phases[0].value.length);
  for (const phase of phases) mergeRatios(all, phase);
  return all;
}

function symptomOf({ subject, layout, tally, law }: Evidence, i: number): Symptom | undefined {
  const { byRun, byBatch, byPhase } = tally;
  const slices = pooled(byPhase);
  const error = ratioError(byBatch, i);
  // About 1 if slices are independent, and `SLICES_PER_BATCH` if nothing moves within a batch.
  const inflation = (error / ratioError(slices, i)) ** 2;
  const isCorrelated = inflation > (byBatch.count < 30 ? 3 : 2.5);

  const late = pooled(byPhase.slice(PHASES / 2));
  const [early] = byPhase;
  const noise = (ratioError(late, i) || ratioError(early, i)) * Math.sqrt(1 + late.weight / early.weight);
  const offset = Math.abs(early.value[i] - late.value[i]);
  const feelsStart =
    offset > 4.5 * noise * Math.sqrt(Math.max(1, inflation || 1)) && offset > 1e-11 * Math.abs(late.value[i]);

  const means = byPhase.map(({ value }) => value[i]);
  if (isCorrelated || feelsStart) {
    if (means.every((mean, at) => at === 0 || mean > means[at - 1])) return 'growth';
    if (means.every((mean, at) => at === 0 || mean < means[at - 1])) return 'decline';
  }
  if (layout.batchesPerRun === 1 ? inflation > 6 : runsDisagree(byRun, byBatch, i)) return 'disagreement';
  if (isCorrelated) return 'correlation';
  if (isRarelyMoved(tally, i) && subject.observables[i].isReward) return 'rarity';
  if (feelsStart) return 'start';

  const values = subject.chain?.rewards[i]?.values;
  const exact = law?.reduce((sum, p, state) => sum + p * (values?.[state] ?? state), 0);
  const slack =
    6 * error + (subject.observables[i].span.high - subject.observables[i].span.low) / layout.stepsPerRun;
  return exact !== undefined && Math.abs(exact - byBatch.value[i]) > slack ? 'mismatch' : undefined;
}

/** The analysis of variance: the share of the batches' spread that lies between runs has a beta law. */
function runsDisagree(byRun: Ratios, byBatch: Ratios, i: number): boolean {
  const [runs, batches] = [byRun.count, byBatch.count];
  if (runs < 2 || batches <= runs) return false;
  const share = (byRun.squares[i] * runs) / batches / byBatch.squares[i];
  return share > betaQuantile(1 - FALSE_ALARM, (runs - 1) / 2, (batches - runs) / 2);
}

function explain(
  { subject, layout, burnIn }: Evidence,
  symptom: Symptom,
  names: string,
  tally: Tally,
): Diagnostic {
  const longer = `Make each run longer with --${layout.unit}`;
  const orNever = subject.isUnbounded ? ', or the model is unstable or transient and has no long run' : '';
  const moreBurnIn =
    burnIn !== undefined && burnIn > layout.burnIn
      ? `Try --burn-in ${Number(burnIn.toPrecision(2))} or more, and runs that are far longer than that`
      : 'Raise --burn-in, and make the runs longer';
  switch (symptom) {
    case 'growth':
    case 'decline':
      return warning(
        'not-mixed',
        `The average of ${names} keeps ${symptom === 'growth' ? 'rising' : 'falling'} from the start of a run to its end, so it is no long-run value: the chain has not mixed${orNever}. ${moreBurnIn}.`,
      );
    case 'disagreement':
      return warning(
        'not-mixed',
        `The runs disagree on ${names} by more than chance explains: each has seen only its own part of the state space${orNever}. Do not take the averages for the long run. ${longer}.`,
      );
    case 'start':
      return warning(
        'not-mixed',
        `The first eighth of a run differs from its second half in ${names}, so the averages still depend on the initial state and are not those of the long run. ${moreBurnIn}.`,
      );
    case 'mismatch':
      return warning(
        'not-mixed',
        `The average of ${names} is far from its exact long-run value, so the chain has not mixed. ${moreBurnIn}.`,
      );
    case 'correlation':
      return warning(
        'short-run',
        `The chain is still correlated in ${names} across a whole batch, so the intervals may miss the long-run values: the runs are too short${orNever}. ${longer}, ten times at least.`,
      );
    case 'rarity':
      return warning(
        'short-run',
        `In ${counted(tally.steps, 'step')}, ${names} moved too seldom for an interval to be trusted. ${longer}; for a rare event, use regenerative with --estimator rare.`,
      );
    case 'flat':
      return warning(
        'short-run',
        `In ${counted(tally.steps, 'step')}, ${names} never changed, so the runs give no measure of the error. ${longer}; for a rare event, use regenerative with --estimator rare.`,
      );
  }
}
