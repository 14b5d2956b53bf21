import type { VNode } from 'preact';
import { useContext, useId } from 'preact/hooks';
import type { Configuration } from '../../core/report/pictures';
import { CellGrid } from '../drawing/cell-grid';
import { Figure, WidthContext } from '../drawing/figure';
import { arrowhead, at, bearing, polar } from '../drawing/geometry';
import type { LegendEntry } from '../drawing/legend';
import { Multiples } from '../drawing/multiples';
import { ACCENT, FAINT, INK, MUTED, PAPER, tint } from '../drawing/palette';
import { range, tickLabel } from '../drawing/text';

const UNDECIDED = '?';
const LARGEST_SIDE = 300;
const LARGEST_CELL = 40;

/** With more vertices a graph is a tangle, and its matrix is clearer. */
const MOST_VERTICES = 40;

function isDrawnAsGraph({ view, rows, cropped }: Configuration): boolean {
  return view === 'graph' && rows <= MOST_VERTICES && !cropped;
}

function shade(level: number, levels: number): string {
  return tint(ACCENT, 0.12 + (0.88 * level) / Math.max(1, levels - 1));
}

export function configurationLegend(configuration: Configuration, undecided: boolean): LegendEntry[] {
  const { variable, low, high, levels } = configuration;
  if (isDrawnAsGraph(configuration))
    return undecided ? [{ label: 'undecided edge', colour: MUTED, shape: 'line', dash: '3 3' }] : [];
  const entries: LegendEntry[] = [
    { label: `${variable} = ${tickLabel(low)}`, colour: shade(0, levels), shape: 'box' },
    { label: `${variable} = ${tickLabel(high)}`, colour: shade(levels - 1, levels), shape: 'box' },
  ];
  return undecided
    ? [...entries, { label: 'undecided', colour: tint(INK, 0.42), shape: 'hatched' }]
    : entries;
}

interface ConfigurationsProps {
  title: string;
  caption: string;
  items: { label: string; configuration: Configuration }[];
}

export function ConfigurationsFigure({ title, caption, items }: ConfigurationsProps): VNode {
  const distinct = new Map(items.map(({ configuration }) => [configuration.variable, configuration]));
  const cropped = items.some(({ configuration }) => configuration.cropped);
  const undecided = items.some(({ configuration }) => configuration.cells.includes(UNDECIDED));
  const wide = items.some(({ configuration: { rows, columns } }) => columns > 8 * rows);
  return (
    <Figure
      title={title}
      caption={`${caption}${undecided ? ' What the reward did not need was left undecided.' : ''}${cropped ? ' Only the top left corner of a large array is shown.' : ''}`}
      legend={[...distinct.values()].flatMap((configuration, index) =>
        configurationLegend(configuration, undecided && index === distinct.size - 1),
      )}
    >
      <Multiples
        items={items.map(({ label, configuration }) => ({
          label,
          drawing: <ConfigurationDrawing configuration={configuration} />,
        }))}
        narrowest={wide ? 340 : 140}
      />
    </Figure>
  );
}

export function ConfigurationDrawing({ configuration }: { configuration: Configuration }): VNode {
  return isDrawnAsGraph(configuration) ? <SampledGraph {...configuration} /> : <Lattice {...configuration} />;
}

function Lattice({ variable, rows, columns, low, high, levels, cells }: Configuration): VNode {
  const available = useContext(WidthContext) - 2;
  const hatch = useId();
  const fitting = Math.min(LARGEST_CELL, available / columns, LARGEST_SIDE / rows);
  // Whole pixels keep the cells equal.
  const cell = fitting > 2 ? Math.floor(fitting) : fitting;
  const [width, height] = [columns * cell, Math.max(rows * cell, 20)];
  const colours = new Map(range(levels).map((level) => [level.toString(36), shade(level, levels)]));
  const numbered = cell >= 22 && levels === high - low + 1 && (high - low > 2 || rows === 1);
  return (
    <svg
      role="img"
      aria-label={`${variable}, ${rows} by ${columns} cells`}
      width={width}
      height={height}
      text-anchor="middle"
    >
      <pattern id={hatch} width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
        <rect width="6" height="6" fill={FAINT} />
        <rect width="2" height="6" fill={tint(INK, 0.42)} />
      </pattern>
      {cells.includes(UNDECIDED) && <rect width={width} height={height} fill={`url(#${hatch})`} />}
      <CellGrid
        rows={rows}
        columns={columns}
        width={width}
        height={height}
        colourAt={(row, column) => colours.get(cells[row * columns + column])}
      />
      {cell >= 12 && (
        <path
          d={[
            ...range(columns).map((i) => `M${i * cell} 0V${height}`),
            ...range(rows).map((i) => `M0 ${i * cell}H${width}`),
          ].join('')}
          stroke={PAPER}
        />
      )}
      {numbered &&
        [...cells].map((character, i) => {
          const level = parseInt(character, 36);
          return (
            <text
              key={i}
              x={((i % columns) + 0.5) * cell}
              y={(Math.floor(i / columns) + 0.5) * cell + 4}
              fill={level > 0.7 * (levels - 1) ? PAPER : INK}
              font-weight="600"
            >
              {character === UNDECIDED ? UNDECIDED : low + level}
            </text>
          );
        })}
      <rect width={width} height={height} fill="none" stroke={FAINT} />
    </svg>
  );
}

function SampledGraph({ variable, rows: size, cells }: Configuration): VNode {
  const side = Math.min(useContext(WidthContext), 110 + 12 * size, LARGEST_SIDE);
  const radius = Math.min(10, side / size);
  const places = range(size).map((i) =>
    polar({ x: side / 2, y: side / 2 }, 2 * Math.PI * (i / size - 0.25), side / 2 - radius - 6),
  );
  const edges = range(size * size)
    .map((i) => ({ from: Math.floor(i / size), to: i % size, cell: cells[i] }))
    .filter(({ cell }) => cell !== '0');
  const directed = edges.some(({ from, to, cell }) => cells[to * size + from] !== cell);
  return (
    <svg
      role="img"
      aria-label={`${variable}: a graph on ${size} vertices`}
      width={side}
      height={side}
      text-anchor="middle"
    >
      {edges.map(({ from, to, cell }) => {
        const colour = cell === UNDECIDED ? MUTED : ACCENT;
        const stroke = {
          stroke: colour,
          'stroke-width': size > 12 ? 0.8 : 1.4,
          'stroke-dasharray': cell === UNDECIDED ? '3 3' : undefined,
        };
        if (from === to)
          return (
            <circle
              key={`${from} ${to}`}
              cx={places[from].x}
              cy={places[from].y}
              r={radius + 4}
              fill="none"
              {...stroke}
            />
          );
        if (!directed && from > to) return null;
        const angle = bearing(places[from], places[to]);
        const tip = polar(places[to], angle, -radius - 1);
        return (
          <g key={`${from} ${to}`}>
            <path d={`M${at(places[from])}L${at(polar(tip, angle, directed ? -4 : 1))}`} {...stroke} />
            {directed && <path d={arrowhead(tip, angle, size > 12 ? 5 : 8)} fill={colour} />}
          </g>
        );
      })}
      {places.map((place, vertex) => (
        <g key={vertex} transform={`translate(${at(place)})`}>
          <circle r={radius} fill={PAPER} stroke={INK} />
          {radius >= 8 && (
            <text y="3.5" fill={INK} font-size="10">
              {vertex}
            </text>
          )}
        </g>
      ))}
    </svg>
  );
}
