import type { VNode } from 'preact';
import { type RuleComparison, titleOf } from '../../../core/report/coupling';
import { numeric, type Report } from '../../../core/report/report';
import { spansDecades } from '../../drawing/axes';
import { useChoice } from '../../drawing/choice';
import { Figure } from '../../drawing/figure';
import { IntervalChart } from '../../drawing/interval-chart';
import { LineChart } from '../../drawing/line-chart';
import { Multiples } from '../../drawing/multiples';
import { intervalName } from '../../wording';
import { ForwardLawFigure, ForwardRunFigure } from './forward';
import { Strips } from './strips';

export function CouplingPictures({ report }: { report: Report }): VNode {
  const rules = [...(report.couplings ?? []), ...(report.heuristics ?? [])];
  const forward = rules.filter((rule) => rule.forward?.length || rule.pictures?.forwardRuns?.runs.length);
  const times = rules.flatMap((rule) =>
    rule.meanTime ? { label: titleOf(rule), estimate: rule.meanTime, reference: rule.bound } : [],
  );
  const tails = rules.flatMap((rule) =>
    rule.pictures?.times ? { ...rule.pictures.times.tail, name: titleOf(rule) } : [],
  );
  const strips = rules.flatMap((rule) =>
    rule.pictures?.strips
      ? {
          label: rule.rule === 'independent' ? 'independent: each state draws its own u' : titleOf(rule),
          drawing: <Strips strips={rule.pictures.strips} />,
        }
      : [],
  );
  return (
    <>
      {forward.length > 0 && <Forward rules={forward} />}
      {strips.length > 0 && (
        <Figure
          title="The rules side by side"
          caption="Every rule gives each state its right probabilities; they differ only in how the pieces are laid out. Where one draw sends two states to the same place, their trajectories meet."
        >
          <Multiples items={strips} narrowest={280} />
        </Figure>
      )}
      {times.length > 0 && (
        <Figure
          title="Mean coupling time"
          caption="Every rule that coalesces gives exact samples from the past. The quicker it does, the less each one costs."
        >
          <IntervalChart
            rows={times}
            x={{
              label: 'steps',
              log: spansDecades(
                times.flatMap(({ estimate, reference = 0 }) => [numeric(estimate.value), reference]),
                2,
              ),
            }}
            names={{ value: 'mean', interval: intervalName(report), reference: 'upper bound in theory' }}
          />
        </Figure>
      )}
      {tails.length > 0 && (
        <Figure
          title="Coupling times"
          caption="The share of runs in which some trajectories are still apart after each number of steps."
        >
          <LineChart
            lines={tails}
            x={{ label: 'steps', whole: true }}
            y={{ label: 'share still apart', log: true }}
          />
        </Figure>
      )}
    </>
  );
}

function Forward({ rules }: { rules: RuleComparison[] }): VNode {
  const [rule, choice] = useChoice(
    'Rule',
    rules,
    titleOf,
    Math.max(
      0,
      rules.findIndex(({ forward }) => forward?.length),
    ),
  );
  const { forward, pictures } = rule;
  return (
    <>
      {forward?.length ? (
        <ForwardLawFigure law={forward} choices={choice} />
      ) : (
        <div class="row">{choice}</div>
      )}
      {pictures?.forwardRuns?.runs.length ? (
        <ForwardRunFigure {...pictures.forwardRuns} rule={titleOf(rule)} />
      ) : null}
    </>
  );
}
