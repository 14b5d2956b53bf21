import type { Estimate, Report } from '../report';
import type { Table } from '../table';

/** With no reward, a chain this small has a column for each state. */
const MOST_STATE_COLUMNS = 6;

function headlines({ hitting, rewards = [], distribution = [] }: Report): [string, Estimate][] {
  const named = rewards.map((reward): [string, Estimate] => [reward.name, reward]);
  if (hitting) named.unshift(['probability of reaching', hitting.probability]);
  if (hitting?.time) named.splice(1, 0, ['mean time', hitting.time]);
  if (named.length > 0 || distribution.length > MOST_STATE_COLUMNS) return named;
  return distribution.map((entry) => [entry.state, entry]);
}

/** A row for each point of a sweep; undefined when its reports have no headline numbers. */
export function sweepSummary(reports: readonly Report[]): Table | undefined {
  const parameters = Object.keys(reports[0].sweep ?? {});
  const values = reports.map((report) => new Map(headlines(report)));
  const names = [...new Set(values.flatMap((row) => [...row.keys()]))];
  if (names.length === 0) return undefined;
  return {
    title: `Sweep over ${parameters.join(' and ')}`,
    columns: [...parameters, ...names],
    rows: reports.map(({ sweep = {} }, i) => [
      ...Object.values(sweep),
      ...names.map((name) => values[i].get(name) ?? null),
    ]),
  };
}
