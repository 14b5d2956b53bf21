import type { Report } from './report';
import type { Table } from './table';
import { hittingTables, lawTables, rewardTables } from './tables/answer';

/** In the order shown. Each gives nothing for a report that lacks its part. */
const SECTIONS: ((report: Report) => Table[])[] = [hittingTables, rewardTables, lawTables];

export function tablesOf(report: Report): Table[] {
  return SECTIONS.flatMap((section) => section(report));
}
