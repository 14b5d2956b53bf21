import * as Plot from '@observablehq/plot';
import type { VNode } from 'preact';
import { formatEstimate, formatNumber } from '../../core/report/format';
import { type Estimate, numeric, type Quantity } from '../../core/report/report';
import { type Axis, scaleFor } from './axes';
import { Chart } from './chart';
import { Legend, type LegendEntry } from './legend';
import { ACCENT, INK, MUTED, PAPER, PINNED } from './palette';
import { labelColumn } from './text';

interface IntervalRow {
  label: string;
  estimate: Estimate;
  /** What to compare it with, such as the exact value. */
  reference?: Quantity;
  pinned?: Estimate;
}

interface IntervalChartProps {
  rows: IntervalRow[];
  x: Axis;
  /** What the legend calls the bars, the whiskers and the diamonds. */
  names: { value: string; interval: string; reference?: string };
  colour?: string;
}

const ROW_HEIGHT = 24;

/** A bar for each estimate (a dot, on a log scale), with its interval and a value to compare over it. */
export function IntervalChart({ rows, x, names, colour = ACCENT }: IntervalChartProps): VNode {
  const place = (value?: Quantity): number => (typeof value === 'number' ? value : NaN);
  const isOffScale = (end?: Quantity): boolean => typeof end === 'string' || (!!x.log && Number(end) <= 0);
  const capAt = (end?: Quantity): number => (isOffScale(end) ? NaN : place(end));
  const points = rows.map(({ label, estimate, reference, pinned }, row) => ({
    row,
    value: place(estimate.value),
    low: capAt(estimate.low),
    high: capAt(estimate.high),
    reference: place(reference),
    pinned: place(pinned?.value),
    title: `${label}: ${formatEstimate(estimate)}`,
  }));
  const has = (key: 'reference' | 'pinned'): boolean => points.some((point) => !Number.isNaN(point[key]));
  const plot = (width: number): Plot.PlotOptions => {
    const labels = labelColumn(
      rows.map(({ label }) => label),
      width / 3,
    );
    const values = points.flatMap(({ value, low, high, reference, pinned }) => [
      value,
      low,
      high,
      reference,
      pinned,
    ]);
    const whisker = { y: 'row', stroke: x.log ? colour : INK, strokeWidth: 1.25 };
    const cap = { ...whisker, inset: 6 };
    const scale = scaleFor(
      { zero: true, ...x },
      values,
      Math.max(2, Math.floor((width - labels.width) / 100)),
    );
    // An end that the scale cannot hold, infinity or a log scale's 0, gets an arrowhead at the edge for a cap.
    const [left, right] = scale.domain as [number, number];
    const spans = rows.flatMap(({ estimate: { low, high } }, row) =>
      low === undefined || high === undefined
        ? []
        : { row, from: Math.max(left, numeric(low)), to: Math.min(right, numeric(high)) },
    );
    const arrows = (end: 'low' | 'high', at: number, rotate: number): Plot.Markish =>
      Plot.dot(
        points.filter(({ row }) => isOffScale(rows[row].estimate[end])),
        {
          x: () => at,
          y: 'row',
          symbol: 'triangle',
          rotate,
          r: 3,
          fill: whisker.stroke,
          title: () => 'the interval goes on',
        },
      );
    return {
      height: rows.length * ROW_HEIGHT + 44,
      marginTop: 4,
      marginLeft: labels.width,
      marginRight: 70,
      x: scale,
      y: {
        type: 'band',
        label: null,
        tickSize: 0,
        padding: 0.2,
        tickFormat: (row: number) => labels.fit(rows[row].label),
      },
      marks: [
        x.log
          ? Plot.dot(
              points.filter(({ value }) => value > 0),
              { x: 'value', y: 'row', r: 3.5, fill: colour, title: 'title' },
            )
          : [
              Plot.barX(points, { x: 'value', y: 'row', fill: colour, fillOpacity: 0.6, title: 'title' }),
              Plot.ruleX([0], { stroke: MUTED }),
            ],
        Plot.ruleY(spans, { ...whisker, x1: 'from', x2: 'to' }),
        arrows('low', left, -90),
        arrows('high', right, 90),
        Plot.tickX(points, { ...cap, x: 'low' }),
        Plot.tickX(points, { ...cap, x: 'high' }),
        Plot.tickX(points, { x: 'pinned', y: 'row', stroke: PINNED, strokeWidth: 2.5, inset: -1 }),
        Plot.dot(points, {
          x: 'reference',
          y: 'row',
          symbol: 'diamond2',
          r: x.log ? 5 : 3.5,
          stroke: INK,
          strokeWidth: 1.25,
          fill: x.log ? 'none' : PAPER,
        }),
        Plot.text(points, {
          y: 'row',
          text: ({ row }: { row: number }) => formatNumber(numeric(rows[row].estimate.value), 3),
          frameAnchor: 'right',
          textAnchor: 'start',
          dx: 14,
          fill: MUTED,
        }),
      ],
    };
  };
  const legend: (LegendEntry | false)[] = [
    { label: names.value, colour, shape: x.log ? 'dot' : 'bar' },
    rows.some(({ estimate }) => estimate.low !== undefined) && {
      label: names.interval,
      colour: x.log ? colour : INK,
      shape: 'whisker',
    },
    has('reference') && { label: names.reference ?? 'exact', colour: INK, shape: 'diamond' },
    has('pinned') && { label: 'pinned run', colour: PINNED, shape: 'tick' },
  ];
  const entries = legend.filter((entry) => !!entry);
  return (
    <>
      <Chart
        label={points.map(({ title }) => title).join('; ')}
        inputs={[JSON.stringify([rows, x])]}
        plot={plot}
      />
      {entries.length > 1 && <Legend entries={entries} />}
    </>
  );
}
