import { formatNumber } from '../format';
import type { Series } from '../pictures';
import type { Report } from '../report';
import type { Cell, Table } from '../table';

const SHOWN_LAGS = [1, 5, 20];

export function simulationTables({ simulation }: Report): Table[] {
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
    ['time of one run', runs > 1 ? duration : duration?.value],
    ['within 0.01 of stationarity after', suggestedBurnIn],
  ];
  const perRun = accumulated.map((total, i): Cell[] =>
    runs > 1
      ? [total.name, total, finalRewards[i]]
      : [total.name, formatNumber(total.value), formatNumber(finalRewards[i].value)],
  );
  const correlation = (simulation.effectiveSamples ?? []).map(({ name, value }): Cell[] => {
    const named = (list?: Series[]): Series | undefined => list?.find((series) => series.name === name);
    const [lags, spectrum] = [
      named(simulation.pictures?.autocorrelation),
      named(simulation.pictures?.spectrum),
    ];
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
    { title: 'Rewards in one run', columns: ['reward', 'accumulated', 'at the end'], rows: perRun },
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
