import type { ComponentChildren, VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { CouplingDiagram, RuleStrips, SummaryDiagram, WholeDiagram } from '../../../core/report/perfect';
import { counted, groupDigits } from '../../../core/text';
import { useChoice } from '../../drawing/choice';
import { Figure } from '../../drawing/figure';
import { Player, usePlayback } from '../../drawing/player';
import { drawLabel, signed } from '../../drawing/text';
import { RerunContext } from '../../host';
import { RuleFigure } from './strips';
import { SummaryDrawing } from './summary-drawing';
import { attemptsOf, follow, type Moment, momentsOf, occupied } from './trajectories';
import { TRAJECTORY_LEGEND, Trellis, trellisLegend } from './trellis';

const TITLE = 'Coupling from the past';

interface FromThePastProps {
  diagrams: CouplingDiagram[];
  strips?: RuleStrips;
}

/** One real sample of the run, replayed, above the rule whose draws made it. */
export function FromThePast({ diagrams: reported, strips }: FromThePastProps): VNode {
  const diagrams = reported.map((diagram) =>
    diagram.view === 'whole' ? { ...diagram, attempts: attemptsOf(diagram) } : diagram,
  );
  // A sample that ends at its first attempt shows little, so open on one that had to go back.
  const telling = [3, 2, 1]
    .map((least) => diagrams.findIndex(({ attempts }) => attempts.length >= least))
    .find((index) => index >= 0);
  const [diagram, choice] = useChoice(
    'Sample',
    diagrams,
    ({ sample, attempts }, index) =>
      `${index + 1}: state ${sample}, from time ${signed(-(attempts.at(-1) ?? 0))}`,
    telling,
  );
  return diagram.view === 'whole' ? (
    <Whole diagram={diagram} strips={strips} choice={choice} />
  ) : (
    <Summary diagram={diagram} strips={strips} choice={choice} />
  );
}

interface ViewProps<Diagram> {
  diagram: Diagram;
  strips?: RuleStrips;
  choice?: VNode;
}

function Whole({ diagram, strips, choice }: ViewProps<WholeDiagram>): VNode {
  const { states, steps, attempts, sample } = diagram;
  const moments = momentsOf(attempts);
  const playback = usePlayback(moments.length, lessonsOf(diagram, moments));
  const moment = moments[playback.frame];
  const start = steps.length - moment.horizon;
  const loads = follow(states.length, steps.slice(start, start + moment.done));
  const reused = steps.length - (attempts[moment.attempt - 1] ?? 0);
  const finished = playback.frame === playback.last;
  return (
    <>
      <Figure
        title={TITLE}
        caption="A real sample of this run, replayed from its draws. A trajectory starts from every state, and the same draws move them all, so those that meet stay together. Press Play to watch."
        choices={choice}
        legend={trellisLegend(steps)}
        footer={
          <>
            <Player
              playback={playback}
              position={`attempt ${moment.attempt + 1}, time ${signed(moment.done - moment.horizon)}`}
            >
              {finished ? <Verdict diagram={diagram} /> : narrate(diagram, moment, loads)}
            </Player>
            <WhyNotForward />
          </>
        }
      >
        <Trellis
          label={`Trajectories from all ${states.length} states at time ${signed(-steps.length)} end in ${sample} at time 0`}
          states={states}
          steps={steps}
          firstTime={-steps.length}
          start={start}
          loads={loads}
          drawn={[start, steps.length]}
          spans={[
            { from: start, to: reused, label: 'new draws' },
            { from: reused, to: steps.length, label: 'reused draws', shaded: true },
          ].filter(({ from, to }) => from < to)}
          outcome={finished && !diagram.stoppedOn ? 'sample' : undefined}
        />
      </Figure>
      {strips && (
        <RuleFigure strips={strips} u={moment.done > 0 ? steps[start + moment.done - 1].u : undefined} />
      )}
    </>
  );
}

/** The first start, the first failure, the first going back, and the moment when all have met. */
function lessonsOf({ states, steps, attempts }: WholeDiagram, moments: Moment[]): number[] {
  const met = follow(states.length, steps).findIndex((loads) => occupied(loads).length === 1);
  const meeting = moments.findIndex(({ horizon, done }) => horizon === steps.length && done === met);
  return [0, attempts[0], attempts[0] + 1, meeting];
}

function narrate(
  { states, steps, attempts }: WholeDiagram,
  { attempt, horizon, done }: Moment,
  loads: number[][],
): ComponentChildren {
  const origin = signed(-horizon);
  if (done === 0 && attempt === 0) {
    return (
      <>
        <strong>Imagine a chain that has been running for ever.</strong> Its state now, at time 0, would be an
        exact stationary sample. We cannot know where it was at time {origin}, so we start a trajectory in
        every state.
      </>
    );
  }
  if (done === 0) {
    return (
      <>
        <strong>Go back to time {origin}</strong> and start in every state again. Only the earlier steps get
        new draws. From time {signed(-attempts[attempt - 1])} on, the old ones are reused: throwing away draws
        that failed would favour the states that are quick to reach.
      </>
    );
  }
  const left = occupied(loads[done]);
  if (done === horizon) {
    return (
      <>
        <strong>At time 0 the trajectories disagree:</strong> they are in {left.length} different states. So
        the present still depends on what happened before time {origin}, and there is no sample yet.
      </>
    );
  }
  const time = signed(done - horizon);
  const merged = occupied(loads[done - 1]).length > left.length;
  if (left.length === 1) {
    return merged ? (
      <>
        <strong>All have met at time {time}</strong>, in state {states[left[0]]}. That is not the sample:
        stopping here would favour the states where trajectories tend to meet. Go on to time 0.
      </>
    ) : (
      <>
        <strong>Time {time}.</strong> The one trajectory that is left follows the draws on to time 0.
      </>
    );
  }
  const draw = drawLabel(steps[steps.length - horizon + done - 1].u);
  return (
    <>
      <strong>Time {time}.</strong> {draw ? `The draw u = ${draw}` : 'One random map'} has moved every
      trajectory.{' '}
      {merged
        ? `Some have met, and will never part: ${left.length} are left.`
        : `None has met another: there are still ${left.length}.`}
    </>
  );
}

function Verdict({ diagram: { attempts, sample, stoppedOn } }: { diagram: CouplingDiagram }): VNode {
  const origin = signed(-(attempts.at(-1) ?? 0));
  const result = stoppedOn ? `${stoppedOn.reward} = ${stoppedOn.value}` : `state ${sample}`;
  return (
    <>
      <strong>
        Every start at time {origin} leads to {result} at time 0.
      </strong>{' '}
      A chain that has run for ever was in some state at time {origin}, so it ends there too. That makes it an
      exact sample, with no burn-in to guess.
    </>
  );
}

function WhyNotForward(): VNode {
  const rerun = useContext(RerunContext);
  return (
    <p class="caption">
      Why not simply run forward, and stop when all have met? That can be badly biased
      {rerun && (
        <>
          :{' '}
          <button type="button" class="link" onClick={() => rerun('coupling')}>
            see it for this chain
          </button>
        </>
      )}
      .
    </p>
  );
}

function Summary({ diagram, strips, choice }: ViewProps<SummaryDiagram>): VNode {
  const { stateCount, times, survivors, trajectories, monotone, attempts } = diagram;
  const playback = usePlayback(times.length);
  const { frame, last } = playback;
  const shown = monotone
    ? 'The rule keeps the states in order, so the lowest and the highest trajectory enclose all others.'
    : trajectories.length < stateCount &&
      `${trajectories.length} of them are drawn; the count below follows them all.`;
  const earlier =
    attempts.length > 1 &&
    `It took ${counted(attempts.length, 'attempt')}, each from further back and reusing the draws.`;
  return (
    <>
      <Figure
        title={TITLE}
        caption={[
          `How one sample of this run was made: a trajectory starts from each of ${groupDigits(stateCount)} states, and those that meet stay together.`,
          shown,
          earlier,
        ]
          .filter(Boolean)
          .join(' ')}
        choices={choice}
        legend={TRAJECTORY_LEGEND}
        footer={
          <Player playback={playback} position={`time ${signed(times[frame])}`}>
            {frame === last ? (
              <Verdict diagram={diagram} />
            ) : (
              <>
                <strong>Time {signed(times[frame])}.</strong>{' '}
                {survivors[frame] === 1
                  ? 'All have met. Stopping here would favour the states where trajectories tend to meet, so go on to time 0.'
                  : `The chain could still be in any of ${groupDigits(survivors[frame])} states.`}
              </>
            )}
          </Player>
        }
      >
        <SummaryDrawing diagram={diagram} frame={frame} />
      </Figure>
      {strips && <RuleFigure strips={strips} />}
    </>
  );
}
