import * as Plot from '@observablehq/plot';
import type { VNode } from 'preact';
import type { Histogram } from '../../core/report/pictures';
import { type Axis, extent, numbersWidth, scaleFor } from './axes';
import { Chart } from './chart';
import { type Guide, guideMarks } from './line-chart';
import { ACCENT, MUTED } from './palette';
import { tickLabel } from './text';

interface HistogramChartProps {
  histogram: Histogram;
  x: Axis;
  /** What is counted: "samples". */
  unit: string;
  guides?: (Guide & { x: number })[];
}

export function HistogramChart({ histogram, x, unit, guides = [] }: HistogramChartProps): VNode {
  const { edges, counts } = histogram;
  const plot = (width: number): Plot.PlotOptions => {
    // A bin of whole numbers is centred on them, so that the bar for 3 stands over 3.
    const shift = x.whole && !x.log ? 0.5 : 0;
    const widths = counts.map((_, i) => edges[i + 1] - edges[i]);
    const [narrowest, widest] = extent(widths);
    // Where bins differ in width, area and not height must show the count.
    const uneven = widest > 1.5 * narrowest;
    const heights = counts.map((count, i) => (uneven ? count / widths[i] : count));
    const bins = counts.map((count, i) => ({
      height: heights[i],
      from: edges[i] - shift,
      to: edges[i + 1] - shift,
      title: `${tickLabel(count)} ${unit} from ${tickLabel(edges[i])}, below ${tickLabel(edges[i + 1])}`,
    }));
    const xs = [...edges.map((edge) => edge - shift), ...guides.map((guide) => guide.x)];
    const gap = (width * narrowest) / (edges[counts.length] - edges[0]) > 5 ? 1 : 0;
    return {
      height: 200,
      marginLeft: numbersWidth([0, ...heights]),
      x: { ...scaleFor(x, xs, Math.floor(width / 90)), grid: false },
      y: {
        ...scaleFor({ label: uneven ? `${unit} per unit` : unit, zero: true, whole: !uneven }, heights, 4),
        nice: true,
        insetTop: 14,
      },
      marks: [
        Plot.rectY(bins, {
          x1: 'from',
          x2: 'to',
          y: 'height',
          title: 'title',
          fill: ACCENT,
          fillOpacity: 0.7,
          insetRight: gap,
        }),
        Plot.ruleY([0], { stroke: MUTED }),
        guides.map(guideMarks),
      ],
    };
  };
  return (
    <Chart label={`Histogram of ${x.label}`} inputs={[histogram, JSON.stringify([x, guides])]} plot={plot} />
  );
}
