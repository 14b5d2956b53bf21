import { formatNumber } from '../format';
import type { Report } from '../report';
import type { Table } from '../table';

export function sourceTables({ source, command }: Report): Table[] {
  if (!source || command !== 'check') return [];
  const answer = (holds: boolean): string => (holds ? 'yes' : 'no');
  const coefficients = source.continuity.slice(0, 9).map((value) => formatNumber(value, 3));
  const rows = [
    ['depth', source.depth ?? 'unbounded'],
    ['continuity, from depth 0', coefficients.join(', ') + (coefficients.at(-1) === '1' ? '' : ', …')],
    ['continuous', answer(source.continuous)],
    ['regenerates', answer(source.regenerates)],
  ];
  return [{ title: 'Memory', columns: [], rows }];
}
