import { titleOf } from './coupling';
import { type Estimate, numeric, type Report, type StateEstimate } from './report';

/** One of the numbers that a report leads with. */
export interface Headline {
  name: string;
  estimate: Estimate;
  /** It leads only because it is among the highest of many. */
  isPicked?: boolean;
}

/** Every number of a report that could lead it, or be followed through a sweep, by name. */
export function quantitiesOf(report: Report): Map<string, Estimate> {
  return new Map(
    [...askedFor(report), ...(report.distribution ?? []).map(ofState)].map(({ name, estimate }) => [
      name,
      estimate,
    ]),
  );
}

/** What the model and the options ask for; failing that, the likeliest states or a small fitted chain. */
export function headlinesOf(report: Report, mostStates: number): Headline[] {
  const asked = askedFor(report);
  if (asked.length > 0) return asked;
  const { fit, distribution: law = [] } = report;
  if (fit && law.length === 0) {
    const few = fit.transitions.length <= mostStates ? fit.transitions : [];
    return few.map((estimate) => ({ name: `${estimate.from} → ${estimate.to}`, estimate }));
  }
  return likeliest(law, mostStates).map((entry) => ({
    ...ofState(entry),
    isPicked: law.length > mostStates,
  }));
}

/** In the model's order if all are kept, else by falling probability. */
export function likeliest(law: StateEstimate[], most: number): StateEstimate[] {
  return law.length <= most
    ? law
    : law.toSorted((a, b) => numeric(b.value) - numeric(a.value)).slice(0, most);
}

function askedFor({ hitting, rewards = [], couplings = [], options: { until, at } }: Report): Headline[] {
  const headlines: Headline[] = [
    ...rewards.map((reward) => ({ name: reward.name, estimate: reward })),
    ...couplings.flatMap((rule) =>
      rule.meanTime ? { name: `Mean steps, ${titleOf(rule)}`, estimate: rule.meanTime } : [],
    ),
  ];
  if (!hitting) return headlines;
  const deadline = at === undefined ? '' : ` by ${at}`;
  return [
    { name: `P(reach ${until}${deadline})`, estimate: hitting.probability },
    ...(hitting.time ? [{ name: `Mean time to ${until}, if reached`, estimate: hitting.time }] : []),
    ...headlines,
  ];
}

function ofState(estimate: StateEstimate): Headline {
  return { name: `P(${estimate.state})`, estimate };
}
