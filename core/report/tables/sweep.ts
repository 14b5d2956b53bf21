import { headlinesOf } from '../headline';
import type { Report } from '../report';
import type { Table } from '../table';

/** With no reward, a chain this small has a column for each state. */
const MOST_STATE_COLUMNS = 6;

/** A row for each point of a sweep; undefined when its reports have no headline numbers. */
export function sweepSummary(reports: readonly Report[]): Table | undefined {
  const parameters = Object.keys(reports[0].sweep ?? {});
  const values = reports.map((report) => {
    const headlines = headlinesOf(report, MOST_STATE_COLUMNS).filter(({ isPicked }) => !isPicked);
    return new Map(headlines.map(({ name, estimate }) => [name, estimate]));
  });
  const names = [...new Set(values.flatMap((row) => [...row.keys()]))];
  if (names.length === 0) return undefined;
  const [{ command, options, rewards }] = reports;
  const isBesidePassage = command === 'solve' && options.until !== undefined && options.at === undefined;
  const note = isBesidePassage && rewards?.length ? ' (rewards are long-run means)' : '';
  return {
    title: `Sweep over ${parameters.join(' and ')}${note}`,
    columns: [...parameters, ...names],
    rows: reports.map(({ sweep = {} }, i) => [
      ...Object.values(sweep),
      ...names.map((name) => values[i].get(name) ?? null),
    ]),
  };
}
