import type { Report } from './report';
import type { Table } from './table';
import { hittingTables, lawTables, rewardTables } from './tables/answer';
import { writtenTables } from './tables/convert';
import { structureTables } from './tables/check';
import { fitTables } from './tables/fit';
import { couplingTables, perfectTables } from './tables/perfect';
import { regenerationTables } from './tables/regenerative';
import { simulationTables } from './tables/simulate';
import { passageTables, solutionTables, startTables } from './tables/solve';
import { sourceTables } from './tables/source';

/** In the order shown. Each gives nothing for a report that lacks its part. */
const SECTIONS: ((report: Report) => Table[])[] = [
  sourceTables,
  structureTables,
  startTables,
  fitTables,
  hittingTables,
  rewardTables,
  passageTables,
  lawTables,
  solutionTables,
  regenerationTables,
  simulationTables,
  perfectTables,
  couplingTables,
  writtenTables,
];

export function tablesOf(report: Report): Table[] {
  return SECTIONS.flatMap((section) => section(report));
}
