import type { Estimate } from './report';

/** `null` is an empty cell. */
export type Cell = string | number | Estimate | null;

/** Part of a report as rows, for the terminal and the panel alike. */
export interface Table {
  title: string;
  /** Empty for a list of facts, whose rows are a label and a value. */
  columns: string[];
  rows: Cell[][];
}
