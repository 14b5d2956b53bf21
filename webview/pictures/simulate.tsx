import type { VNode } from 'preact';
import type { Histogram, Series } from '../../core/report/pictures';
import type { Report } from '../../core/report/report';
import type { SimulationPictures } from '../../core/report/simulate';
import type { Axis } from '../drawing/axes';
import { useChoice, useSeriesChoice } from '../drawing/choice';
import { Figure } from '../drawing/figure';
import { HistogramChart } from '../drawing/histogram-chart';
import { LineChart } from '../drawing/line-chart';
import { timeUnit } from '../wording';
import { ConfigurationsFigure } from './configuration';

/** Few enough that each transition can be seen. */
const EXCERPT_STEPS = 80;

export function SimulatePictures({
  pictures,
  report,
}: {
  pictures: SimulationPictures;
  report: Report;
}): VNode {
  const { paths, states, rewards, overview, occupancy, hittingTimes, configurations } = pictures;
  const { autocorrelation = [], spectrum = [] } = report.simulation ?? {};
  const discrete = report.model?.kind !== 'ctmc';
  const time = { label: timeUnit(report), whole: discrete };
  return (
    <>
      {hittingTimes && (
        <Figure
          title="Hitting times"
          caption={`How long the runs that reached ${report.options.until} took.`}
        >
          <HistogramChart histogram={hittingTimes} x={time} unit="runs" />
        </Figure>
      )}
      {paths.length > 0 && (states || rewards.length > 0) && <PathsFigure pictures={pictures} time={time} />}
      {configurations?.length ? (
        <ConfigurationsFigure
          title="Final configuration"
          caption="Where the first run ended."
          items={configurations.map((configuration) => ({ label: configuration.variable, configuration }))}
        />
      ) : null}
      {overview.length > 0 && <OverviewFigure series={overview} time={time} />}
      {occupancy.length > 0 && <OccupancyFigure occupancy={occupancy} />}
      {autocorrelation.length > 0 && (
        <Figure
          title="Autocorrelation"
          caption="How long the path remembers: at a lag where this has died away, two values are nearly independent."
        >
          <LineChart
            lines={autocorrelation}
            x={{ ...time, label: discrete ? 'lag (steps)' : 'lag (time)' }}
            y={{ label: 'correlation', zero: true }}
          />
        </Figure>
      )}
      {spectrum.length > 0 && (
        <Figure
          title="Spectrum"
          caption="How the variance is spread over frequencies. A peak is a rhythm; weight near 0 is slow drift."
        >
          <LineChart
            lines={spectrum}
            x={{ label: `frequency (cycles per ${discrete ? 'step' : 'unit of time'})` }}
            y={{ label: 'spectral density', log: true }}
          />
        </Figure>
      )}
    </>
  );
}

function PathsFigure({
  pictures: { paths, states, rewards },
  time,
}: {
  pictures: SimulationPictures;
  time: Axis;
}): VNode {
  const views = [
    ...(states ? [{ label: 'state', names: states, values: paths.map(({ state = [] }) => state) }] : []),
    ...rewards.map((label, index) => ({
      label,
      names: undefined,
      values: paths.map((path) => path.rewards[index]),
    })),
  ];
  const crowded = states && states.length > 16 && rewards.length > 0;
  const [{ label, names, values }, viewChoice] = useChoice(
    'Show',
    views,
    (view) => view.label,
    crowded ? 1 : 0,
  );
  const [run, runChoice] = useChoice('Run', [...paths.keys()], (index) => String(index + 1));
  const { length } = paths[run].time;
  const [steps, stepsChoice] = useChoice(
    'Steps',
    length > EXCERPT_STEPS + 1 ? [EXCERPT_STEPS, length - 1] : [length - 1],
    String,
  );
  return (
    <Figure
      title="Paths"
      caption="The start of a run, transition by transition."
      choices={[viewChoice, runChoice, stepsChoice]}
    >
      <LineChart
        lines={[{ name: label, x: paths[run].time.slice(0, steps + 1), y: values[run], steps: true }]}
        x={time}
        y={{ label, names }}
      />
    </Figure>
  );
}

function OverviewFigure({ series, time }: { series: Series[]; time: Axis }): VNode {
  const [line, choice] = useSeriesChoice(series);
  return (
    <Figure
      title="The whole run"
      caption="The first run from end to end. An early trend calls for a longer burn-in."
      choices={choice}
    >
      <LineChart lines={[line]} x={time} y={{ label: line.name }} height={180} />
    </Figure>
  );
}

function OccupancyFigure({ occupancy }: { occupancy: { name: string; histogram: Histogram }[] }): VNode {
  const [{ name, histogram }, choice] = useChoice('Show', occupancy, (each) => each.name);
  return (
    <Figure title="Occupancy" caption="How often the first run saw each value." choices={choice}>
      <HistogramChart
        histogram={histogram}
        x={{ label: name, whole: histogram.edges.every(Number.isInteger) }}
        unit="observations"
      />
    </Figure>
  );
}
