import type { VNode } from 'preact';

interface CellGridProps {
  rows: number;
  columns: number;
  /** The colour of a cell, or undefined to leave it bare. */
  colourAt(row: number, column: number): string | undefined;
  width: number;
  height: number;
}

/** A grid of flat colours, as one path for each colour: quick to draw, sharp at any size, and true to the theme. */
export function CellGrid({ rows, columns, colourAt, width, height }: CellGridProps): VNode {
  const paths = new Map<string, string>();
  for (let row = 0; row < rows; row++) {
    for (let start = 0, end = 1; start < columns; start = end++) {
      const colour = colourAt(row, start);
      while (end < columns && colourAt(row, end) === colour) end++;
      if (colour) paths.set(colour, `${paths.get(colour) ?? ''}M${start} ${row}H${end}v1H${start}z`);
    }
  }
  return (
    <g transform={`scale(${width / columns} ${height / rows})`} shape-rendering="crispEdges">
      {[...paths].map(([colour, path]) => (
        <path key={colour} d={path} fill={colour} />
      ))}
    </g>
  );
}
