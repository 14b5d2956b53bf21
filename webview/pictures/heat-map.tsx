import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { HeatMap } from '../../core/report/check';
import { formatNumber } from '../../core/report/format';
import { counted } from '../../core/text';
import { extent } from '../drawing/axes';
import { CellGrid } from '../drawing/cell-grid';
import { Figure, WidthContext } from '../drawing/figure';
import { ACCENT, FAINT, INK, tint } from '../drawing/palette';
import { labelColumn, range } from '../drawing/text';

const SHADES = 6;

function shade(level: number): string {
  return tint(ACCENT, 0.3 + (0.7 * level) / (SHADES - 1));
}

export function HeatMapFigure({ map, rates }: { map: HeatMap; rates: boolean }): VNode {
  const [least, greatest] = extent(map.values.filter((value) => value > 0));
  const span = Math.log(greatest / least);
  const levelOf = (value: number): number =>
    span > 0 ? Math.round(((SHADES - 1) * Math.log(value / least)) / span) : SHADES - 1;
  const levels = span > 0 ? range(SHADES) : span === 0 ? [SHADES - 1] : [];
  return (
    <Figure
      title="Transition matrix"
      caption={
        `Too many states for a graph. A cell shows the ${rates ? 'rate' : 'probability'} of moving from its row to its column, on a log scale` +
        (map.statesPerBin > 1
          ? `; a row or column stands for ${counted(map.statesPerBin, 'state')}, and the value is the mean over those of the row.`
          : '.')
      }
      legend={levels.map((level) => ({
        label: formatNumber(least * Math.exp((span * level) / (SHADES - 1)), 2),
        colour: shade(level),
        shape: 'box',
      }))}
    >
      <Drawing map={map} colourOf={(value) => (value > 0 ? shade(levelOf(value)) : undefined)} />
    </Figure>
  );
}

function Drawing({ map, colourOf }: { map: HeatMap; colourOf(value: number): string | undefined }): VNode {
  const width = useContext(WidthContext);
  const { bins, labels, values } = map;
  const ticks = [...new Set(range(7).map((i) => Math.round((i * (bins - 1)) / 6)))];
  const column = labelColumn(['from state', ...ticks.map((bin) => labels[bin])], width / 3.5);
  const side = Math.min(440, width - column.width - 2);
  return (
    <svg
      role="img"
      aria-label={`Heat map of ${bins} by ${bins} cells`}
      width={column.width + side + 2}
      height={side + 24}
    >
      <g transform={`translate(${column.width} 22)`} fill={INK}>
        <text x="-8" y="-9" text-anchor="end">
          from state
        </text>
        <text x={side / 2} y="-9" text-anchor="middle">
          to state, in the same order
        </text>
        <CellGrid
          rows={bins}
          columns={bins}
          width={side}
          height={side}
          colourAt={(from, to) => colourOf(values[from * bins + to])}
        />
        <rect width={side} height={side} fill="none" stroke={FAINT} />
        {ticks.map((bin) => (
          <text key={bin} x="-8" y={((bin + 0.5) * side) / bins + 4} text-anchor="end">
            {column.fit(labels[bin])}
          </text>
        ))}
      </g>
    </svg>
  );
}
