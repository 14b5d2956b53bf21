import type { Work } from '../../work';
import { Cells } from '../grid/cells';
import type { Grid } from '../grid/grid';
import type { ReadOptions } from '../read-options';
import type { WrittenChain } from '../written-chain';
import { findListLayout } from './list-layout';
import { readMatrixTable } from './matrix-table';
import { readTransitionList } from './transition-list';
import { joinWrappedRows } from './wrapped-rows';

/** Finds the chain in a grid of cells: a matrix, or a list of transitions. */
export function readTable(grid: Grid, options: ReadOptions, work: Work): WrittenChain {
  const cells = new Cells(joinWrappedRows(grid), options, work);
  const list = findListLayout(cells, options.kind);
  const written = list
    ? readTransitionList(cells, list, options, work)
    : readMatrixTable(cells, options, work);
  return { ...written, diagnostics: [...cells.grid.notes, ...written.diagnostics] };
}
