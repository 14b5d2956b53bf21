import * as Plot from '@observablehq/plot';
import type { VNode } from 'preact';
import type { Series } from '../../core/report/pictures';
import type { RegenerationPictures } from '../../core/report/regenerative';
import type { Report } from '../../core/report/report';
import { counted } from '../../core/text';
import { namedScale, namesColumn, scaleFor, spansDecades } from '../drawing/axes';
import { Chart } from '../drawing/chart';
import { useChoice, useSeriesChoice } from '../drawing/choice';
import { Figure } from '../drawing/figure';
import { HistogramChart } from '../drawing/histogram-chart';
import { LineChart } from '../drawing/line-chart';
import { ACCENT, INK, SECOND } from '../drawing/palette';
import { intervalName } from '../wording';

type Part<Key extends keyof RegenerationPictures> = NonNullable<RegenerationPictures[Key]>;

/** The least of the path that is shown at first: enough to see cycles, and few enough to tell apart. */
const EXCERPT = { cycles: 5, steps: 50 };

export function RegenerativePictures({
  pictures,
  report,
}: {
  pictures: RegenerationPictures;
  report: Report;
}): VNode {
  const { path, convergence, bootstrap } = pictures;
  return (
    <>
      {path && <CyclesFigure path={path} continuous={report.model?.kind === 'ctmc'} />}
      {convergence.length > 0 && <ConvergenceFigure series={convergence} report={report} />}
      {bootstrap?.length ? <BootstrapFigure bootstrap={bootstrap} report={report} /> : null}
    </>
  );
}

function CyclesFigure({ path, continuous }: { path: Part<'path'>; continuous: boolean }): VNode {
  const { states, holding } = path;
  const stepsIn = (state: number): number[] =>
    path.visits.flatMap((visit, step) => (visit === state ? step : []));
  const repeated = [...states.keys()].filter((state) => state === 0 || stepsIn(state).length > 1);
  const [state, stateChoice] = useChoice('Cut at', repeated, (each) => states[each]);
  const [clock, clockChoice] = useChoice('Axis', continuous ? ['steps', 'mean time'] : ['steps'], String);
  const returns = stepsIn(state);
  const excerpt =
    returns.find((step, cycle) => cycle >= EXCERPT.cycles && step >= EXCERPT.steps) ?? path.visits.length;
  const [end, lengthChoice] = useChoice('Steps', [...new Set([excerpt, path.visits.length])], String);
  const visits = path.visits.slice(0, end + 1);
  const cuts = returns.filter((step) => step <= end);

  const plot = (width: number): Plot.PlotOptions => {
    const times = [0];
    for (const visit of visits)
      times.push(times[times.length - 1] + (clock === 'steps' ? 1 : holding[visit]));
    const height = Math.min(300, 110 + 20 * states.length);
    const time = (step: number): number => times[step];
    const shaded = cuts
      .slice(1)
      .map((cut, i) => [times[cuts[i]], times[cut]])
      .filter((_, i) => i % 2 === 0);
    return {
      height,
      marginLeft: namesColumn(states, width).width,
      x: { ...scaleFor({ label: clock }, times, Math.floor(width / 90)), grid: false },
      y: namedScale('state', states, width, height),
      marks: [
        Plot.rect(shaded, { x1: '0', x2: '1', fill: INK, fillOpacity: 0.09 }),
        Plot.line([...times.keys()], {
          x: time,
          y: (step: number) => visits[Math.min(step, visits.length - 1)],
          curve: 'step-after',
          stroke: ACCENT,
          strokeWidth: 1.25,
        }),
        Plot.dot(cuts, { x: time, y: () => state, r: 3, fill: SECOND }),
      ],
    };
  };
  return (
    <Figure
      title="The path cut into cycles"
      caption={
        <>
          Each time the path enters {states[state]} it starts afresh, so the cycles between are independent
          and ordinary statistics apply. This stretch holds{' '}
          <strong>{counted(Math.max(0, cuts.length - 1), 'whole cycle')}</strong>; every other one is shaded.
        </>
      }
      choices={[stateChoice, lengthChoice, clockChoice]}
      legend={[{ label: 'a cycle starts', colour: SECOND, shape: 'dot' }]}
    >
      <Chart
        label={`The start of the path, cut at each visit to ${states[state]}`}
        inputs={[path, state, end, clock]}
        plot={plot}
      />
    </Figure>
  );
}

function ConvergenceFigure({ series, report }: { series: Series[]; report: Report }): VNode {
  const [line, choice] = useSeriesChoice(series);
  const exact = (
    report.rewards?.find(({ name }) => name === line.name) ??
    report.distribution?.find(({ state }) => state === line.name)
  )?.exact;
  return (
    <Figure
      title="Convergence"
      caption={`The estimate and its ${intervalName(report)} as the run went on. Four times the steps halve the width.`}
      choices={choice}
    >
      <LineChart
        lines={[line]}
        x={{ label: 'steps', log: spansDecades(line.x, 2) }}
        y={{ label: line.name }}
        guides={typeof exact === 'number' ? [{ y: exact, label: 'exact' }] : []}
      />
    </Figure>
  );
}

function BootstrapFigure({ bootstrap, report }: { bootstrap: Part<'bootstrap'>; report: Report }): VNode {
  const [{ name, histogram, value, low, high }, choice] = useChoice('Show', bootstrap, (each) => each.name);
  return (
    <Figure
      title="Bootstrap"
      caption={`The estimate, recomputed from cycles drawn again with replacement. Its spread gives the ${intervalName(report)}.`}
      choices={choice}
    >
      <HistogramChart
        histogram={histogram}
        x={{ label: name }}
        unit="resamples"
        guides={[
          { x: low, label: 'low' },
          { x: value, label: 'estimate' },
          { x: high, label: 'high' },
        ]}
      />
    </Figure>
  );
}
