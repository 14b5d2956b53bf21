import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { StateGraph } from '../../core/report/check';
import type { Fit } from '../../core/report/fit';
import { numeric, type Report } from '../../core/report/report';
import { useChoice } from '../drawing/choice';
import { Figure } from '../drawing/figure';
import { IntervalChart } from '../drawing/interval-chart';
import { intervalName } from '../wording';
import { StateGraphFigure } from './state-graph';

const MOST_STATES_DRAWN = 24;
const MOST_BARS = 20;

export function FitPictures({ fit, report }: { fit: Fit; report: Report }): VNode | null {
  const graph = useMemo(() => (fit.states <= MOST_STATES_DRAWN ? graphOf(fit) : undefined), [fit]);
  if (fit.transitions.length === 0) return null;
  return (
    <>
      {graph && <StateGraphFigure graph={graph} rates={fit.kind === 'ctmc'} />}
      <TransitionsFigure fit={fit} report={report} />
    </>
  );
}

function graphOf({ transitions }: Fit): StateGraph {
  const states = [...new Set([...transitions.map(({ from }) => from), ...transitions.map(({ to }) => to)])];
  return {
    // A fit says nothing of classes, and states that share one class are drawn with no word of it.
    nodes: states.map((state) => ({ state, closedClass: 0 })),
    edges: transitions.map(({ from, to, value }) => ({
      from: states.indexOf(from),
      to: states.indexOf(to),
      value: numeric(value),
    })),
  };
}

function TransitionsFigure({
  fit: { transitions, kind, unit },
  report,
}: {
  fit: Fit;
  report: Report;
}): VNode {
  const origins =
    transitions.length > MOST_BARS ? [...new Set(transitions.map(({ from }) => from))] : [undefined];
  const [origin, choice] = useChoice<string | undefined>('From', origins, String);
  const leaving = transitions.filter(({ from }) => origin === undefined || from === origin);
  const shown =
    leaving.length > MOST_BARS ? leaving.toSorted((a, b) => b.count - a.count).slice(0, MOST_BARS) : leaving;
  return (
    <Figure
      title="Fitted transitions"
      caption={`A wide interval means that few observations stand behind it.${shown.length < leaving.length ? ` The ${shown.length} commonest are shown.` : ''}`}
      choices={choice}
    >
      <IntervalChart
        rows={shown.map((estimate) => ({ label: `${estimate.from} → ${estimate.to}`, estimate }))}
        x={{ label: kind === 'dtmc' ? 'probability' : `rate (per ${unit ?? 'unit of time'})` }}
        names={{ value: 'estimate', interval: intervalName(report) }}
      />
    </Figure>
  );
}
