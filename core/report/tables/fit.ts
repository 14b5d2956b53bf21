import { counted } from '../../text';
import type { Report } from '../report';
import type { Table } from '../table';
import { estimateTable } from './answer';

export function fitTables(report: Report): Table[] {
  const { fit } = report;
  if (!fit) return [];
  const { kind, unit, transitions } = fit;
  const title = `Fitted from ${counted(fit.observations, 'observation')} in ${counted(fit.paths, 'path')}`;
  const quantity = kind === 'dtmc' ? 'probability' : unit ? `rate per ${unit}` : 'rate';
  const { columns, rows } = estimateTable(
    report,
    title,
    ['transition', quantity],
    transitions.map(({ from, to, value, low, high }) => [`${from} -> ${to}`, { value, low, high }]),
  );
  return [
    { title, columns: [...columns, 'seen'], rows: rows.map((row, at) => [...row, transitions[at].count]) },
  ];
}
