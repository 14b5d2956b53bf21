import { listSome, shorten } from '../../text';
import type { Report } from '../report';
import type { Cell, Table } from '../table';

export function regenerationTables({ regeneration }: Report): Table[] {
  if (!regeneration) return [];
  const { state, cycles, steps, split, failures, effectiveCycles = [] } = regeneration;
  const facts: [string, Cell | undefined][] = [
    ['start at', shorten(state)],
    ['cycles', cycles],
    ['for the numerator', split?.numerator],
    ['for the denominator', split?.denominator],
    ['steps', steps],
    ['failures', failures && (listSome(failures.names, 8, failures.count) || 'none')],
    ...effectiveCycles.map(({ name, value }): [string, Cell] => [
      `effective cycles: ${name}`,
      Math.round(value),
    ]),
  ];
  return [
    {
      title: 'Cycles',
      columns: [],
      rows: facts.flatMap(([label, cell]) => (cell === undefined ? [] : [[label, cell]])),
    },
  ];
}
