/**
 * How a path ends matters little in one long path, and a great deal in many short ones: each last stay
 * that is misread moves a state's rates by about one part in the number of its exits.
 */
import { type Diagnostic, warning } from '../../diagnostics';
import { LINK } from '../../formats/observations/order';
import type { Observations } from '../../formats/observations/read-observations';
import { counted, quoted } from '../../text';
import type { Tally } from './estimates';
import type { Timing } from './timing';

/** In standard errors. Such a bias takes a 95% interval's coverage down to 93%. */
const TOLERATED_BIAS = 0.4;

export function checkLastStays(observations: Observations, timing: Timing, { left }: Tally): Diagnostic[] {
  if (timing.rows !== 'jumps') return [];
  const { names, states, durations, rowRange } = observations;
  const { links, spans } = timing;
  const ends = [];
  for (let at = 0; at < states.length; at++) if (links[at + 1] !== LINK.direct) ends.push(at);
  const isClosed = (at: number): boolean => links[at] === LINK.direct && states[at - 1] === states[at];
  const doubtful = ends.filter((at) => left[states[at]] > 0 && (durations ? spans[at] > 0 : !isClosed(at)));
  const counts = new Float64Array(names.length);
  for (const at of doubtful) counts[states[at]]++;
  const first = doubtful.find(
    (at) => counts[states[at]] > Math.max(1, TOLERATED_BIAS * Math.sqrt(left[states[at]])),
  );
  if (first === undefined || (durations && areEquallyLong(ends, spans))) return [];
  const paths = `${counted(counts[states[first]], 'path')} end in ${quoted(names[states[first]])}`;
  const message = durations
    ? `${paths}, and those last stays were taken as cut short by the end of the watch. If they ran their full length, the rates are too low: leave their durations empty.`
    : `${paths} with no time for the end of the watch. If it went on after that row, the rates are too high: repeat each path's last state at the time when its watch ended.`;
  return [warning('assumed', message, rowRange(first))];
}

/** Paths that all last as long were ended by the clock. */
function areEquallyLong(ends: number[], spans: Float64Array): boolean {
  const lengths = ends.map((end, at) =>
    spans.subarray((ends[at - 1] ?? -1) + 1, end + 1).reduce((sum, span) => sum + span),
  );
  return lengths.every((length) => Math.abs(length / lengths[0] - 1) < 0.01);
}
