import * as Plot from '@observablehq/plot';
import type { ComponentChildren, VNode } from 'preact';
import type { RuleComparison } from '../../../core/report/coupling';
import { formatNumber } from '../../../core/report/format';
import { numeric, type StateEstimate } from '../../../core/report/report';
import { counted } from '../../../core/text';
import { scaleFor } from '../../drawing/axes';
import { Chart } from '../../drawing/chart';
import { useChoice } from '../../drawing/choice';
import { Figure } from '../../drawing/figure';
import { ACCENT, INK, MUTED, PAPER, SECOND } from '../../drawing/palette';
import { Player, usePlayback } from '../../drawing/player';
import { labelColumn } from '../../drawing/text';
import { follow, occupied } from './trajectories';
import { Trellis, trellisLegend } from './trellis';

const MOST_STATES = 12;

/** Smaller gaps between two exact laws are rounding. */
const NEGLIGIBLE = 1e-9;

function gap({ value, exact }: StateEstimate): number {
  return exact === undefined ? 0 : Math.abs(numeric(value) - numeric(exact));
}

/** Whether forward coupling is known to miss this state's probability, beyond the error of measuring it. */
function isOff(entry: StateEstimate): boolean {
  const { low = entry.value, high = entry.value, exact } = entry;
  return (
    exact !== undefined &&
    (numeric(exact) < numeric(low) - NEGLIGIBLE || numeric(exact) > numeric(high) + NEGLIGIBLE)
  );
}

interface ForwardLawProps {
  law: StateEstimate[];
  choices: ComponentChildren;
}

export function ForwardLawFigure({ law, choices }: ForwardLawProps): VNode {
  const byGap = law.toSorted((a, b) => gap(b) - gap(a) || numeric(b.value) - numeric(a.value));
  const shown = law.length > MOST_STATES ? byGap.slice(0, MOST_STATES) : law;
  const [worst] = byGap;
  return (
    <Figure
      title="Forward coupling against the true law"
      choices={choices}
      caption={
        <>
          Why not run all trajectories forward and take the state in which they meet?{' '}
          {worst.exact === undefined ? (
            'This is the law it would give; the true one is too costly to work out here.'
          ) : isOff(worst) ? (
            <strong>
              {worst.low === undefined ? 'That gives' : 'In these runs that gave'} state {worst.state} with{' '}
              {worst.low === undefined ? 'probability' : 'frequency'} {formatNumber(worst.value, 3)}, where
              the truth is {formatNumber(worst.exact, 3)}.
            </strong>
          ) : (
            'With this rule no bias shows, but nothing guarantees that.'
          )}{' '}
          The moment of meeting is chosen by the draws themselves, so it favours states that trajectories
          merge into. Coupling from the past reads the state at a time fixed in advance.
          {shown.length < law.length && ` The ${shown.length} states furthest off are shown.`}
        </>
      }
      legend={[
        { label: 'forward coupling', colour: SECOND, shape: 'bar' },
        worst.exact !== undefined && { label: 'true stationary law', colour: ACCENT, shape: 'outline' },
      ]}
    >
      <PairedBars law={shown} />
    </Figure>
  );
}

function PairedBars({ law }: { law: StateEstimate[] }): VNode {
  const rows = law.map(({ value, low, high, exact }, row) => ({
    row,
    forward: numeric(value),
    low: numeric(low ?? NaN),
    high: numeric(high ?? NaN),
    truth: numeric(exact ?? NaN),
  }));
  const plot = (width: number): Plot.PlotOptions => {
    const labels = labelColumn(
      law.map(({ state }) => state),
      width / 3,
    );
    const text = { y: 'row', textAnchor: 'start', dx: 6, fill: INK, stroke: PAPER } as const;
    type Row = (typeof rows)[number];
    return {
      height: 42 * rows.length + 44,
      marginTop: 4,
      marginLeft: labels.width,
      marginRight: 56,
      x: scaleFor(
        { label: 'probability', zero: true },
        rows.flatMap(({ forward, high, truth }) => [forward, high, truth]),
        5,
      ),
      y: {
        type: 'band',
        label: null,
        tickSize: 0,
        padding: 0,
        tickFormat: (row: number) => labels.fit(law[row].state),
      },
      marks: [
        Plot.barX(rows, {
          x: 'forward',
          y: 'row',
          insetTop: 6,
          insetBottom: 22,
          fill: SECOND,
          fillOpacity: 0.6,
        }),
        Plot.barX(rows, {
          x: 'truth',
          y: 'row',
          insetTop: 22,
          insetBottom: 6,
          fill: ACCENT,
          fillOpacity: 0.15,
          stroke: ACCENT,
        }),
        Plot.ruleY(rows, { x1: 'low', x2: 'high', y: 'row', dy: -8, stroke: INK }),
        Plot.ruleX([0], { stroke: MUTED }),
        Plot.text(rows, {
          ...text,
          x: (row: Row) => row.high || row.forward,
          text: (row: Row) => formatNumber(row.forward, 3),
          dy: -8,
        }),
        Plot.text(rows, { ...text, x: 'truth', text: (row: Row) => formatNumber(row.truth, 3), dy: 8 }),
      ],
    };
  };
  return (
    <Chart
      label="For each state, its probability under forward coupling and its true one"
      inputs={[JSON.stringify(law)]}
      plot={plot}
    />
  );
}

type ForwardRuns = NonNullable<NonNullable<RuleComparison['pictures']>['forwardRuns']>;

export function ForwardRunFigure({ states, runs, rule }: ForwardRuns & { rule: string }): VNode {
  const endOf = ({ steps }: ForwardRuns['runs'][number]): string =>
    states[occupied(follow(states.length, steps)[steps.length])[0]];
  const [run, choice] = useChoice(
    'Run',
    runs,
    (each, index) =>
      `${index + 1}: ${each.met ? `meets in ${endOf(each)} after ${counted(each.steps.length, 'step')}` : 'has not met'}`,
    Math.max(
      0,
      runs.findIndex(({ steps }) => steps.length >= 3),
    ),
  );
  const playback = usePlayback(run.steps.length + 1);
  const { frame, last } = playback;
  const loads = follow(states.length, run.steps.slice(0, frame));
  const left = occupied(loads[frame]).length;
  return (
    <Figure
      title="Forward coupling, step by step"
      caption={`Real runs of the ${rule} rule, from time 0 until the trajectories meet. Look through a few, and notice where they end.`}
      choices={choice}
      legend={trellisLegend(run.steps)}
      footer={
        <Player playback={playback} position={`time ${frame}`}>
          {frame < last ? (
            <>
              <strong>Time {frame}.</strong>{' '}
              {frame === 0
                ? 'A trajectory starts in every state.'
                : `${left} trajectories are still apart, so the run goes on.`}
            </>
          ) : run.met ? (
            <>
              <strong>They meet in state {endOf(run)}, and forward coupling stops.</strong> Its last step is
              never a typical one: it is always a step that merges trajectories. A state with only one way
              into it can never be the result, however likely it is.
            </>
          ) : (
            <>
              <strong>
                After {counted(last, 'step')}, {left} trajectories are still apart.
              </strong>{' '}
              The rest of the run is not drawn.
            </>
          )}
        </Player>
      }
    >
      <Trellis
        label={`Trajectories from all ${states.length} states, run forward`}
        states={states}
        steps={run.steps}
        firstTime={0}
        start={0}
        loads={loads}
        drawn={[0, frame]}
        outcome={frame === last && run.met ? 'stop' : undefined}
      />
    </Figure>
  );
}
