import type { Report } from '../report';
import type { Cell, Table } from '../table';

export function structureTables({ structure, model }: Report): Table[] {
  if (!structure) return [];
  const answer = (holds: boolean) => (holds ? 'yes' : 'no');
  const rows: Cell[][] = [['irreducible', answer(structure.irreducible)]];
  if (!structure.irreducible) {
    rows.push(
      ['closed classes', structure.closedClasses],
      ['absorbing states', structure.absorbingStates],
      ['transient states', structure.transientStates],
    );
  }
  if (model?.kind !== 'ctmc') rows.push(['period', structure.period]);
  // Detailed balance says nothing of transient states, and holds trivially in an absorbing one.
  if (structure.irreducible) rows.push(['reversible', answer(structure.reversible)]);
  else if (structure.absorbingStates < structure.closedClasses)
    rows.push(['reversible in each closed class', answer(structure.reversible)]);
  rows.push(['bistochastic', answer(structure.bistochastic)], ['Doeblin coefficient', structure.doeblin]);
  if (structure.doeblinBound) rows.push(['mean coupling time, at most', structure.doeblinBound]);
  return [{ title: 'Structure', columns: [], rows }];
}
