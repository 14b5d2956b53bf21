import * as Plot from '@observablehq/plot';
import type { VNode } from 'preact';
import type { SummaryDiagram } from '../../../core/report/perfect';
import { numbersWidth, scaleFor } from '../../drawing/axes';
import { Chart } from '../../drawing/chart';
import { ACCENT, INK, SECOND } from '../../drawing/palette';
import { range } from '../../drawing/text';

/** Some trajectories of a large chain up to `frame`, over the count of all that survive. */
export function SummaryDrawing({ diagram, frame }: { diagram: SummaryDiagram; frame: number }): VNode {
  const { stateCount, times, survivors, trajectories, monotone, stoppedOn, sample } = diagram;
  const past = range(frame + 1);
  const met = survivors.indexOf(1);
  const apart = met < 0 ? past : past.slice(0, met + 1);
  const together = met < 0 ? [] : past.slice(met);
  const time = (i: number): number => times[i];
  const frameOf = (width: number, labelled: boolean): Plot.PlotOptions => ({
    marginLeft: numbersWidth([1, stateCount]),
    marginRight: 62,
    marginBottom: labelled ? 38 : 6,
    x: {
      ...scaleFor({ label: 'time (steps)', whole: true }, times, Math.floor(width / 110)),
      grid: false,
      inset: 4,
      ...(!labelled && { axis: null }),
    },
  });

  const paths = (width: number): Plot.PlotOptions => {
    const along = (positions: number[]): Plot.LineOptions & Plot.DotOptions => ({
      x: time,
      y: (i: number) => positions[i] + 1,
    });
    const [first = []] = trajectories;
    const ended = frame === times.length - 1 && !stoppedOn ? [frame] : [];
    return {
      ...frameOf(width, false),
      height: 240,
      y: { ...scaleFor({ label: 'state, by position', whole: true }, [1, stateCount], 5), grid: false },
      marks: [
        trajectories.map((positions) =>
          Plot.line(apart, {
            ...along(positions),
            stroke: ACCENT,
            strokeWidth: 1,
            strokeOpacity: trajectories.length > 4 ? 0.5 : 1,
          }),
        ),
        Plot.line(together, { ...along(first), stroke: SECOND, strokeWidth: 2 }),
        Plot.dot(ended, { ...along(first), r: 6, stroke: SECOND, strokeWidth: 2 }),
        Plot.text(ended, {
          ...along(first),
          text: () => 'sample',
          textAnchor: 'start',
          dx: 11,
          fill: INK,
          fontWeight: 700,
        }),
      ],
    };
  };
  const counts = (width: number): Plot.PlotOptions => {
    const line = { x: time, y: (i: number) => survivors[i], curve: 'step-after' } as const;
    return {
      ...frameOf(width, true),
      height: 160,
      marginTop: 34,
      y: scaleFor(
        {
          label: monotone ? 'states enclosed' : 'trajectories left',
          log: true,
          domain: [1, Math.max(10, stateCount)],
        },
        [],
        3,
      ),
      marks: [
        Plot.line(apart, { ...line, stroke: ACCENT }),
        Plot.line(together, { ...line, stroke: SECOND, strokeWidth: 3.5 }),
      ],
    };
  };
  return (
    <>
      <Chart
        label={`Trajectories merging, and ending in ${sample} at time 0`}
        inputs={[diagram, frame]}
        plot={paths}
      />
      <Chart label={`The number left, falling from ${stateCount}`} inputs={[diagram, frame]} plot={counts} />
    </>
  );
}
