import { formatNumber } from '../format';
import type { Series } from '../pictures';
import type { Report } from '../report';
import type { Cell, Table } from '../table';

/** With fewer, the ends of runs say too little to be worth a table. */
export const MANY_RUNS = 16;
const SHOWN_LAGS = [1, 5, 20];

export function simulationTables({ simulation, final }: Report): Table[] {
  if (!simulation) return [];
  const {
    runs,
    steps,
    outcomes,
    duration,
    suggestedBurnIn,
    accumulated = [],
    finalRewards = [],
  } = simulation;
  const facts: [string, Cell | undefined][] = [
    ['runs', runs],
    ['reached the set', outcomes?.hit],
    ['could no longer reach it', outcomes?.missed],
    ['unfinished', outcomes?.unfinished],
    ['steps in all', steps],
    ['last state', runs === 1 ? final?.find(({ value }) => value === 1)?.state : undefined],
    ['time of one run', runs > 1 ? duration : duration && formatNumber(duration.value)],
    ['within 0.01 of stationarity after', suggestedBurnIn],
  ];
  const perRun = accumulated.map((total, i): Cell[] =>
    runs > 1
      ? [total.name, total, finalRewards[i]]
      : [total.name, formatNumber(total.value), formatNumber(finalRewards[i].value)],
  );
  const correlation = (simulation.effectiveSamples ?? []).map(({ name, value }): Cell[] => {
    const named = (list?: Series[]): Series | undefined => list?.find((series) => series.name === name);
    const [lags, spectrum] = [named(simulation.autocorrelation), named(simulation.spectrum)];
    return [
      name,
      Math.round(value),
      lags ? describeLags(lags) : null,
      spectrum ? describePeak(spectrum) : null,
    ];
  });
  return [
    {
      title: 'Runs',
      columns: [],
      rows: facts.flatMap(([label, cell]) => (cell === undefined ? [] : [[label, cell]])),
    },
    {
      title: 'Rewards in one run',
      columns: ['reward', 'accumulated', 'at the end'],
      rows: runs === 1 || runs >= MANY_RUNS || outcomes ? perRun : [],
    },
    {
      title: 'Correlation',
      columns: ['of', 'effective samples', 'autocorrelation at lag', 'spectral peak'],
      rows: correlation,
    },
  ].filter(({ rows }) => rows.length > 0);
}

function describeLags({ x, y }: Series): string {
  return SHOWN_LAGS.filter((lag) => lag < x.length)
    .map((lag) => `${formatNumber(x[lag], 3)}: ${y[lag].toFixed(2)}`)
    .join(', ');
}

function describePeak({ x, y }: Series): string {
  const peak = y.indexOf(Math.max(...y));
  return `${formatNumber(y[peak], 3)} at frequency ${formatNumber(x[peak], 3)}`;
}
