import * as Plot from '@observablehq/plot';
import type { VNode } from 'preact';
import { formatNumber } from '../../core/report/format';
import type { Series } from '../../core/report/pictures';
import { type Axis, namedScale, namesColumn, numbersWidth, scaleFor } from './axes';
import { Chart } from './chart';
import { Legend } from './legend';
import { INK, PAPER, seriesColour, seriesDash } from './palette';
import { shortener, tickLabel } from './text';

export interface Line extends Series {
  colour?: string;
  dash?: string;
  /** Holds each value until the next point. */
  steps?: boolean;
  /** Marks each point, with its interval as a whisker. */
  dots?: boolean;
  thick?: boolean;
}

/** A labelled straight line across the chart. */
export type Guide = { label: string } & ({ x: number } | { y: number });

interface LineChartProps {
  lines: Line[];
  x: Axis;
  /** With `names`, the values are positions in that list. */
  y: Axis & { names?: string[] };
  guides?: Guide[];
  height?: number;
}

const NAME_LENGTH = 40;

export function LineChart({ lines, x, y, guides = [], height = 220 }: LineChartProps): VNode {
  const styled = lines.map((line, index) => ({
    colour: seriesColour(index),
    dash: seriesDash(index),
    ...line,
  }));
  const short = shortener(
    lines.map(({ name }) => name),
    NAME_LENGTH,
  );
  const plot = (width: number): Plot.PlotOptions => {
    const drawn = styled.map((line) => ({ line, points: pointsOf(line, x, y) }));
    const points = drawn.flatMap((each) => each.points);
    const xs = [
      ...points.map((point) => point.x),
      ...guides.flatMap((guide) => ('x' in guide ? guide.x : [])),
    ];
    const ys = [
      ...points.flatMap((point) => [point.y, point.low, point.high]),
      ...guides.flatMap((guide) => ('y' in guide ? guide.y : [])),
    ];
    const describe = (point: Point): string =>
      `${short(point.name)}\n${y.names?.[point.y] ?? formatNumber(point.y, 4)} at ${tickLabel(point.x)}`;
    return {
      height,
      marginLeft: y.names ? namesColumn(y.names, width).width : numbersWidth(ys),
      x: { ...scaleFor(x, xs, Math.floor(width / 90)), grid: false, inset: 6 },
      y: y.names
        ? namedScale(y.label, y.names, width, height)
        : { ...scaleFor(y, ys, Math.floor(height / 42)), nice: !y.log && !y.domain },
      marks: [
        drawn.map((each) => lineMarks(each.line, each.points)),
        guides.map(guideMarks),
        Plot.tip(points, Plot.pointer({ x: 'x', y: 'y', title: describe, fill: PAPER })),
      ],
    };
  };
  const names = lines.map(({ name }) => name).join(', ');
  return (
    <>
      <Chart
        label={`${y.label} against ${x.label}: ${names}`}
        inputs={[JSON.stringify([lines, x, y, guides])]}
        plot={plot}
      />
      {lines.length > 1 && (
        <Legend
          entries={styled.map(({ name, colour, dash, thick }) => ({
            label: short(name),
            colour,
            dash,
            shape: thick ? 'thick' : 'line',
          }))}
        />
      )}
    </>
  );
}

type Point = { name: string } & Record<'x' | 'y' | 'low' | 'high', number>;

/** Plot leaves a gap at NaN, which is right for a value that is missing or off any scale. */
function pointsOf({ name, x, y, low, high }: Series, across: Axis, up: Axis): Point[] {
  const finite = (value = NaN): number => (Number.isFinite(value) ? value : NaN);
  return x
    .map((at, i) => ({
      name,
      x: at,
      y: up.log && y[i] <= 0 ? NaN : finite(y[i]),
      low: finite(low?.[i]),
      high: finite(high?.[i]),
    }))
    .filter((point) => !across.log || point.x > 0);
}

function lineMarks(line: Line, points: Point[]): Plot.Markish {
  const { colour, dash, steps, dots, thick, low } = line;
  const curve = steps ? 'step-after' : 'linear';
  const band = { x: 'x', y1: 'low', y2: 'high' };
  return [
    low &&
      Plot.areaY(points, {
        ...band,
        curve,
        fill: colour,
        fillOpacity: 0.18,
        stroke: colour,
        strokeOpacity: 0.45,
        strokeWidth: 0.5,
      }),
    low && dots ? Plot.ruleX(points, { ...band, stroke: colour }) : null,
    Plot.line(points, {
      x: 'x',
      y: 'y',
      curve,
      stroke: colour,
      strokeWidth: thick ? 3 : points.length > 200 ? 1.1 : 1.75,
      strokeDasharray: dash,
    }),
    dots || points.length === 1 ? Plot.dot(points, { x: 'x', y: 'y', r: 3, fill: colour }) : null,
  ];
}

export function guideMarks(guide: Guide): Plot.Markish {
  const rule = { stroke: INK, strokeDasharray: '3 3' };
  const text = { text: () => guide.label, fill: INK, stroke: PAPER, strokeWidth: 4 };
  return 'x' in guide
    ? [Plot.ruleX([guide.x], rule), Plot.text([guide.x], { ...text, x: Number, frameAnchor: 'top', dy: 2 })]
    : [
        Plot.ruleY([guide.y], rule),
        Plot.text([guide.y], { ...text, y: Number, frameAnchor: 'right', dy: -8 }),
      ];
}
