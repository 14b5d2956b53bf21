/** What the rows stand for. The wrong choice gives plausible wrong rates, so none is made in silence. */
import { type Diagnostic, info, Refusal, warning } from '../../diagnostics';
import { LINK } from '../../formats/observations/order';
import type { Observations } from '../../formats/observations/read-observations';
import type { Times, TimeUnit } from '../../formats/observations/time-column';
import { formatNumber } from '../../report/format';
import { counted, listSome, nearestName, quoted } from '../../text';
import type { FitOptions } from './description';

export type Timing = { unit?: TimeUnit; links: Uint8Array } & (
  | { rows: 'steps'; step?: number }
  /** Jumps, with each state's mean holding time known. */
  | { rows: 'path'; holding: Float64Array }
  /** `spans` is the time from each observation to the next, or to the end of the watch. */
  | { rows: 'jumps' | 'visits'; spans: Float64Array }
);

/** The least share of equal gaps for times to count as a regular series with some rows missing. */
const REGULAR_SHARE = 0.6;
/** The share of the time between rows that durations may leave unexplained, as rounding does. */
const MOST_UNFILLED = 0.1;
const ROWS_COMPARED = 10_000;

export function timingOf(observations: Observations, options: FitOptions, notes: Diagnostic[]): Timing {
  const { times, durations, links } = observations;
  if (options.holding && (times || durations))
    throw new Refusal(
      'usage',
      `--holding is for a bare path, but this file has ${durations ? 'durations' : 'times'}. To set them aside, use --column ${durations ? 'duration' : 'time'}=none.`,
    );
  if (options.times && (!times || durations))
    throw new Refusal('usage', '--times applies to a file with a time column and no durations.');
  if (options.holding) return { rows: 'path', links, holding: parseHolding(options.holding, observations) };
  if (durations) return fromDurations(observations, durations, notes);
  return times ? fromTimes(observations, times, options.times, notes) : { rows: 'steps', links };
}

function parseHolding(given: readonly string[], { names }: Observations): Float64Array {
  const stateOf = new Map(names.map((name, state) => [name, state]));
  const holding = new Float64Array(names.length);
  for (const item of given.flatMap((text) => text.split(/(?<==[^=,]*\d\s*),/))) {
    const at = item.lastIndexOf('=');
    const [name, [top, bottom = '1']] = [item.slice(0, at).trim(), item.slice(at + 1).split('/')];
    const [state, mean] = [stateOf.get(name), Number(top) / Number(bottom)];
    if (at < 0 || !(mean > 0 && mean < Infinity))
      throw new Refusal('usage', `--holding takes STATE=MEAN with a positive mean, not ${quoted(item)}.`);
    if (state === undefined) {
      const nearest = nearestName(name, names);
      throw new Refusal(
        'usage',
        `--holding names ${quoted(name)}, which is never observed.${nearest ? ` Did you mean ${quoted(nearest)}?` : ''}`,
      );
    }
    holding[state] = mean;
  }
  const lacking = names.filter((_, state) => holding[state] === 0);
  if (lacking.length > 0)
    throw new Refusal('usage', `--holding gives no mean for ${listSome(lacking.map(quoted))}.`);
  return holding;
}

function fromDurations(observations: Observations, { values, unit }: Times, notes: Diagnostic[]): Timing {
  const { names, states, links, rowRange } = observations;
  const open = values.findIndex((value, at) => Number.isNaN(value) && links[at + 1] === LINK.direct);
  if (open >= 0)
    throw new Refusal(
      'bad-number',
      'This row has no duration. Only the last row of a path may lack one.',
      rowRange(open),
    );
  const holding = new Float64Array(names.length);
  const isConstant = values.every(
    (value, at) => Number.isNaN(value) || value === (holding[states[at]] ||= value),
  );
  if (isConstant && values.length > 2 * names.length && !holding.includes(0)) {
    notes.push(
      info(
        'assumed',
        'Each state always has the same duration, which was taken as its known mean holding time.',
      ),
    );
    return { rows: 'path', links, holding, unit };
  }
  if (observations.times) notes.push(...checkFilled(observations, observations.times.values, values));
  return { rows: 'jumps', links, spans: values.map((value) => value || 0), unit };
}

/** Durations should fill the time between rows. The two columns may differ in unit, so the usual ratio is taken. */
function checkFilled(
  { links, rowRange }: Observations,
  times: Float64Array,
  durations: Float64Array,
): Diagnostic[] {
  const rows = [...links.subarray(0, ROWS_COMPARED).keys()].filter(
    (at) => links[at + 1] === LINK.direct && durations[at] > 0,
  );
  const gap = (at: number): number => times[at + 1] - times[at];
  const ratio = Float64Array.from(rows, (at) => gap(at) / durations[at]).sort()[rows.length >> 1];
  const miss = (at: number): number => Math.abs(gap(at) - ratio * durations[at]);
  if (!(rows.reduce((sum, at) => sum + miss(at) - MOST_UNFILLED * gap(at), 0) > 0)) return [];
  const worst = rows.reduce((a, b) => (miss(b) > miss(a) ? b : a));
  const message =
    'The durations do not match the time from row to row, here least of all. Each stay was taken to lead straight into the next; if some time went unwatched, add a row with no state there.';
  return [warning('assumed', message, rowRange(worst))];
}

function fromTimes(
  observations: Observations,
  { values, unit }: Times,
  chosen: FitOptions['times'],
  notes: Diagnostic[],
): Timing {
  const { states, links, names, rowRange } = observations;
  // A visit with no state is simply a visit that did not take place.
  const joined =
    chosen === 'visits' ? links.map((link) => (link === LINK.afterGap ? LINK.direct : link)) : links;
  const isStep = (at: number): boolean => joined[at + 1] === LINK.direct;
  const spans = new Float64Array(values.length);
  let [least, steps, tie] = [Infinity, 0, -1];
  for (let at = 0; at < values.length; at++) {
    if (!isStep(at)) continue;
    least = Math.min(least, (spans[at] = values[at + 1] - values[at]));
    if (least === 0 && tie < 0) tie = at;
    steps++;
  }
  if (tie >= 0 && chosen !== 'jumps' && chosen !== 'steps') {
    const message = `This row has the same time as line ${rowRange(tie).line}. If they are different subjects, name that column with --column subject=NAME; if one is a copy, remove it; if the state changed twice at once, use --times jumps.`;
    throw new Refusal('ambiguous', message, rowRange(tie + 1));
  }
  if (chosen === 'jumps' || chosen === 'visits') return { rows: chosen, links: joined, spans, unit };

  if (steps === 0 || least === 0) return { rows: 'steps', links };
  const isMultiple = (span: number, most: number): boolean =>
    Math.abs(span / least - Math.min(most, Math.round(span / least))) < 1e-3 * (span / least);
  const isGap = (at: number): boolean => isStep(at) && !isMultiple(spans[at], 1);
  let longer = 0;
  for (let at = 0; at < spans.length; at++) if (isGap(at)) longer++;
  const step = Number(least.toPrecision(6));
  const length = lengthOf(step, unit);
  if (longer === 0) {
    if (!chosen && (unit || step !== 1))
      notes.push(
        info(
          'assumed',
          `The times are evenly spaced, so a DTMC was fitted with a step of ${length}. For rates, use --times visits.`,
        ),
      );
    return { rows: 'steps', links, step, unit };
  }
  if (chosen === 'steps') return { rows: 'steps', links };

  // A last row may repeat the state to mark the end of the watch.
  const repeat = states.findIndex((state, at) => isStep(at) && isStep(at + 1) && state === states[at + 1]);
  if (repeat < 0) {
    const message =
      "Each time was taken as the moment of a jump, since no state follows itself before a path's end; --times jumps confirms it. If these are inspections, between which changes may have gone unseen, use --times visits.";
    notes.push(warning('assumed', message));
    return { rows: 'jumps', links, spans, unit };
  }
  if (
    longer <= (1 - REGULAR_SHARE) * steps &&
    spans.every((span) => span === 0 || isMultiple(span, Infinity))
  ) {
    const message = `A DTMC was fitted with a step of ${length}, leaving out ${counted(longer, 'longer gap')}. To count every row as one step, use --times steps; for rates, --times visits.`;
    notes.push(warning('assumed', message, rowRange(spans.findIndex((_, at) => isGap(at)) + 1)));
    return {
      rows: 'steps',
      links: links.map((link, at) => (isGap(at - 1) ? LINK.afterGap : link)),
      step,
      unit,
    };
  }
  const message =
    `The times are uneven and ${quoted(names[states[repeat]])} follows itself here, so they look like inspection visits, not jumps. ` +
    'Use --times visits if the state may change unseen between rows, --times jumps if every change has a row at its true time, or --times steps to count each row as one step.';
  throw new Refusal('ambiguous', message, rowRange(repeat + 1));
}

export function lengthOf(time: number, unit: string = 'time unit'): string {
  return `${formatNumber(time)} ${unit}${time === 1 ? '' : 's'}`;
}
