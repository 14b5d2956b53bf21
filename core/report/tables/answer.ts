import { formatExact, formatInterval, formatNumber, formatValue, shownFraction } from '../format';
import { type Estimate, numeric, type Report } from '../report';
import type { Cell, Table } from '../table';
import { MANY_RUNS } from './simulate';

type Labelled = [label: string, estimate: Estimate & { cycles?: number }];

/** A table of estimates, with only the columns that some row fills. */
export function estimateTable(
  report: Report,
  title: string,
  heading: [string, string],
  rows: Labelled[],
): Table {
  const confidence = formatNumber(100 * Number(report.options.confidence));
  const columns: [string, (estimate: Labelled[1]) => Cell][] = [
    [
      heading[1],
      (estimate) => (estimate.low === undefined ? numeric(estimate.value) : formatValue(estimate)),
    ],
    [`${confidence}% interval`, (estimate) => formatInterval(estimate) || null],
    ['fraction', ({ fraction }) => shownFraction(fraction) ?? null],
    ['exact', (estimate) => (estimate.exact === undefined ? null : formatExact(estimate.exact, estimate))],
    ['bootstrap deviation', ({ bootstrap }) => (bootstrap ? formatNumber(bootstrap.deviation, 3) : null)],
    ['cycles', ({ cycles }) => cycles ?? null],
  ];
  const filled = columns.filter(([, cell]) => rows.some(([, estimate]) => cell(estimate) !== null));
  return {
    title,
    columns: [heading[0], ...filled.map(([name]) => name)],
    rows: rows.map(([label, estimate]) => [label, ...filled.map(([, cell]) => cell(estimate))]),
  };
}

/** A simulated run ends as it enters the set, so its averages leave the set out. */
function onTheWay({ command, options: { until } }: Report): string {
  return command === 'simulate' && until !== undefined ? ` before reaching ${until}` : '';
}

export function rewardTables(report: Report): Table[] {
  if (!report.rewards?.length) return [];
  const { at, until } = report.options;
  const isBesidePassage = report.command === 'solve' && until !== undefined;
  const title =
    at !== undefined
      ? `Rewards at ${at}`
      : isBesidePassage
        ? 'Long-run rewards'
        : `Rewards${onTheWay(report)}`;
  return [
    estimateTable(
      report,
      title,
      ['reward', 'mean'],
      report.rewards.map((reward) => [reward.name, reward]),
    ),
  ];
}

export function hittingTables(report: Report): Table[] {
  const { hitting, options } = report;
  if (!hitting) return [];
  const rows: Labelled[] = [
    [options.at === undefined ? 'probability' : `probability by ${options.at}`, hitting.probability],
  ];
  if (hitting.time) rows.push(['mean time, if reached', hitting.time]);
  return [estimateTable(report, `Reaching ${options.until}`, ['quantity', 'value'], rows)];
}

export function lawTables(report: Report): Table[] {
  const { at, length } = report.options;
  const title =
    report.command === 'simulate'
      ? `Share of time${onTheWay(report)}`
      : at === undefined
        ? 'Long-run distribution'
        : `Distribution at ${at}`;
  const laws = [
    [title, report.distribution],
    ['Final state', (report.simulation?.runs ?? MANY_RUNS) >= MANY_RUNS ? report.final : undefined],
  ] as const;
  return laws.flatMap(([name, law]) => {
    if (!law?.length) return [];
    const rows = law.map((entry): Labelled => [entry.state, entry]);
    // `solve` and `regenerative` work on a source's finite chain, whose states are pasts.
    const isOverSymbols = report.model?.kind === 'source' && ['perfect', 'simulate'].includes(report.command);
    const [one, several] = isOverSymbols ? ['symbol', 'word'] : ['state', 'path'];
    const heading = Number(length) > 1 ? several : one;
    return [
      estimateTable(
        report,
        report.truncated ? `${name} (likeliest only)` : name,
        [heading, 'probability'],
        rows,
      ),
    ];
  });
}
