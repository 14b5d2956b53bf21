import type { Estimate, Report } from '../report';
import type { Solution } from '../solve';
import type { Cell, Table } from '../table';
import { estimateTable } from './answer';

/** Return times are the reciprocals of the law, and are shown only where they take little room. */
const SHOWN_RETURN_TIMES = 20;

export function startTables({ solution }: Report): Table[] {
  return solution?.start === undefined
    ? []
    : [{ title: 'Start', columns: [], rows: [['initial state', solution.start]] }];
}

/** What answers `--until` and `--at`; it goes before the distribution. */
export function passageTables(report: Report): Table[] {
  const { passage, accumulated } = report.solution ?? {};
  const { at, until } = report.options;
  const tables: Table[] = [];
  if (passage) {
    const columns = at === undefined ? ['probability', 'mean time, if reached'] : [`probability by ${at}`];
    const rows = passage.map(({ state, probability, time }) => [
      state,
      ...[probability, time].slice(0, columns.length).map(cell),
    ]);
    tables.push(
      ...shortened(
        [{ title: `Reaching ${until} from each state`, columns: ['from', ...columns], rows }],
        report,
      ),
    );
  }
  if (accumulated) {
    const rows = accumulated.map((reward): [string, Estimate] => [reward.name, reward]);
    tables.push(estimateTable(report, `Accumulated up to ${at}`, ['reward', 'total'], rows));
  }
  return tables;
}

export function solutionTables(report: Report): Table[] {
  const { solution } = report;
  if (!solution) return [];
  return [
    ...shortened([...classTables(report, solution), ...absorptionTables(solution)], report),
    ...returnTimeTables(report, solution),
    ...mixingTables(report, solution),
    ...accuracyTables(solution),
  ];
}

/** A long fraction would only crowd the row. */
function cell(estimate: Estimate | undefined): Cell {
  if (!estimate) return null;
  return (estimate.fraction?.length ?? 0) > 15 ? { value: estimate.value } : estimate;
}

function className({ state, size }: { state: string; size: number }): string {
  return size === 1 ? state : `class of ${state}`;
}

function classTables(report: Report, { classes = [] }: Solution): Table[] {
  if (classes.length < 2) return [];
  const hasPeriods = report.model?.kind !== 'ctmc';
  const summary = {
    title: 'Closed classes',
    columns: ['class', 'states', ...(hasPeriods ? ['period'] : []), 'probability of ending there'],
    rows: classes.map((closed) => [
      className(closed),
      closed.size,
      ...(hasPeriods ? [closed.period] : []),
      cell(closed.probability),
    ]),
  };
  const rows = classes
    .filter(({ size }) => size > 1)
    .flatMap((closed) =>
      (closed.distribution ?? []).map((entry) => [className(closed), entry.state, cell(entry)]),
    );
  const laws = { title: 'Stationary law of each class', columns: ['class', 'state', 'probability'], rows };
  return rows.length > 0 ? [summary, laws] : [summary];
}

function absorptionTables({ absorption, classes = [] }: Solution): Table[] {
  if (!absorption) return [];
  const [first] = absorption.states;
  const endings = first.into && classes.length > 1 ? classes : [];
  return [
    { title: 'Absorption', columns: [], rows: [['mean time from the initial law', cell(absorption.time)]] },
    {
      title: 'Transient states',
      columns: [
        'state',
        'mean visits',
        ...(first.time ? ['mean time to absorption'] : []),
        ...endings.map((closed) => `ends in ${className(closed)}`),
      ],
      rows: absorption.states.map(({ state, visits, time, into }) => [
        state,
        cell(visits),
        ...(time ? [cell(time)] : []),
        ...endings.map((_, index) => cell(into?.[index])),
      ]),
    },
  ];
}

function returnTimeTables({ options }: Report, { returnTimes = [], classes }: Solution): Table[] {
  const isTrivial = returnTimes.length === 0 || classes?.every(({ size }) => size === 1);
  if (isTrivial || returnTimes.length > Math.min(SHOWN_RETURN_TIMES, Number(options.top ?? Infinity)))
    return [];
  return [
    {
      title: 'Return times',
      columns: ['state', 'mean'],
      rows: returnTimes.map((entry) => [entry.state, cell(entry)]),
    },
  ];
}

function accuracyTables({ accuracy }: Solution): Table[] {
  const rows = facts([
    ['proved relative error, at most', accuracy.relativeError],
    [`absolute error${accuracy.relativeError ? ' beyond that' : ''}, at most`, accuracy.absoluteError],
  ]);
  return rows.length > 0 ? [{ title: 'Accuracy', columns: [], rows }] : [];
}

function facts(labelled: [string, number | undefined][]): Cell[][] {
  return labelled.flatMap(([label, value]) => (value === undefined ? [] : [[label, value]]));
}

/** `--top` shortens the lists of states too. */
function shortened(tables: Table[], { options }: Report): Table[] {
  const top = Number(options.top ?? Infinity);
  return tables.map((table) =>
    table.columns.length > 0 && table.rows.length > top
      ? { ...table, title: `${table.title} (first ${top})`, rows: table.rows.slice(0, top) }
      : table,
  );
}

function mixingTables({ model }: Report, { mixing }: Solution): Table[] {
  if (!mixing) return [];
  const unit = model?.kind === 'ctmc' ? 'time' : 'steps';
  const rows = facts([
    ['second eigenvalue (modulus)', model?.kind === 'ctmc' ? undefined : mixing.secondEigenvalue],
    ['spectral gap', mixing.spectralGap],
    [`${unit} to come within ${mixing.distance} (burn-in)`, mixing.burnIn],
    ['the same from the worst start', mixing.mixingTime],
  ]);
  return [{ title: 'Mixing', columns: [], rows }];
}
