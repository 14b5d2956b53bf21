import type { VNode } from 'preact';
import type { Closing, EnvelopePictures as Pictures } from '../../core/report/envelope';
import { formatNumber } from '../../core/report/format';
import { extent } from '../drawing/axes';
import { useChoice } from '../drawing/choice';
import { Figure } from '../drawing/figure';
import { Legend } from '../drawing/legend';
import { type Line, LineChart } from '../drawing/line-chart';
import { Multiples } from '../drawing/multiples';
import { ACCENT, SECOND } from '../drawing/palette';
import { Player, usePlayback } from '../drawing/player';
import { signed } from '../drawing/text';
import { ConfigurationDrawing, configurationLegend, ConfigurationsFigure } from './configuration';

export function EnvelopePictures({ closing, samples }: Pictures): VNode {
  const variables = samples[0] ?? [];
  const items = variables.flatMap(({ variable }, position) =>
    samples.map((sample, index) => ({
      label: `sample ${index + 1}${variables.length > 1 ? `: ${variable}` : ''}`,
      configuration: sample[position],
    })),
  );
  return (
    <>
      {closing.bounds.length > 0 && <ClosingFigure closing={closing} />}
      {items.length > 0 && (
        <ConfigurationsFigure
          title="Sampled configurations"
          caption="The first samples of this run."
          items={items}
        />
      )}
    </>
  );
}

function ClosingFigure({
  closing: { times, undecided, closedAt, bounds, frames },
}: {
  closing: Closing;
}): VNode {
  const stops = frames.length > 0 ? frames.map(({ time }) => time) : times;
  const playback = usePlayback(stops.length);
  const now = stops[playback.frame];
  const index = Math.max(
    0,
    times.findLastIndex((time) => time <= now),
  );
  const [variable, choice] = useChoice('Variable', bounds, ({ name }) => name);
  const { name, isMean, low, high } = variable;

  const met = closedAt === undefined ? times.length : times.indexOf(closedAt);
  const part = (values: number[], from: number, to: number): number[] =>
    values.slice(from, Math.min(to, index) + 1);
  const open = { x: part(times, 0, met), colour: ACCENT };
  const lines: Line[] = [
    {
      ...open,
      name: 'upper bound',
      y: part(high, 0, met),
      low: part(low, 0, met),
      high: part(high, 0, met),
      dash: 'none',
    },
    { ...open, name: 'lower bound', y: part(low, 0, met), dash: '4 2' },
    {
      name: 'one state left',
      x: part(times, met, index),
      y: part(low, met, index),
      colour: SECOND,
      dash: 'none',
      thick: true,
    },
  ];
  const chart = (
    <LineChart
      lines={closedAt === undefined ? lines.slice(0, -1) : lines}
      x={{ label: 'time (steps)', whole: true, domain: [times[0], 0] }}
      y={{ label: isMean ? `mean of ${name}` : name, domain: extent([...low, ...high]) }}
      height={240}
    />
  );
  const configuration = frames[playback.frame]?.configuration;
  const lattice = configuration && (
    <>
      <ConfigurationDrawing configuration={configuration} />
      <Legend entries={configurationLegend(configuration, true)} />
    </>
  );
  return (
    <Figure
      title="The envelope closing in"
      caption="How the first sample was made. In place of a trajectory for every state, each cell keeps a lower and an upper bound that enclose them all. Press Play to watch."
      choices={choice}
      footer={
        <Player playback={playback} position={`time ${signed(now)}`}>
          {playback.frame === playback.last ? (
            <>
              <strong>
                Every start at time {signed(times[0])} leads to the same{' '}
                {closedAt === undefined ? 'reward' : 'state'} at time 0.
              </strong>{' '}
              A chain that has run for ever lay between the bounds too, so this is an exact sample.
            </>
          ) : (
            <>
              <strong>Time {signed(now)}.</strong>{' '}
              {index >= met
                ? 'The bounds have met. Stopping here would favour the states where they tend to meet, so go on to time 0.'
                : `${formatNumber(100 * undecided[index], 3)}% of the cells are undecided: their value may still depend on the start.`}
            </>
          )}
        </Player>
      }
    >
      {lattice ? (
        <Multiples
          items={[
            { label: 'Bounds', drawing: chart },
            { label: `${configuration.variable} at time ${signed(now)}`, drawing: lattice },
          ]}
          narrowest={configuration.columns > 8 * configuration.rows ? Infinity : 290}
        />
      ) : (
        chart
      )}
    </Figure>
  );
}
