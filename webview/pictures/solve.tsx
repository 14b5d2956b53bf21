import type { VNode } from 'preact';
import { formatNumber } from '../../core/report/format';
import type { Report } from '../../core/report/report';
import type { Curves } from '../../core/report/solve';
import { counted } from '../../core/text';
import { spansDecades } from '../drawing/axes';
import { Figure } from '../drawing/figure';
import { type Guide, LineChart } from '../drawing/line-chart';
import { timeUnit } from '../wording';

interface CurvesProps extends Curves {
  report: Report;
  /** What the values are. */
  label: string;
  guides?: Guide[];
}

function CurvesChart({ times, curves, report, label, guides }: CurvesProps): VNode {
  return (
    <LineChart
      lines={curves.map(({ name, values }) => ({ name, x: times, y: values, dots: times.length <= 24 }))}
      x={{ label: timeUnit(report), log: spansDecades(times), whole: report.model?.kind !== 'ctmc' }}
      y={{ label, zero: true }}
      guides={guides}
    />
  );
}

export function ArrivalFigure({ report }: { report: Report }): VNode | null {
  const reached = report.solution?.pictures?.reached;
  if (!reached) return null;
  return (
    <Figure
      title="Probability of having arrived"
      caption={`The chance that ${report.options.until} has been reached by each time.`}
    >
      <CurvesChart {...reached} report={report} label="probability" />
    </Figure>
  );
}

export function SolvePictures({ report }: { report: Report }): VNode {
  const { overTime, mixing } = report.solution?.pictures ?? {};
  const distance = report.solution?.mixing?.distance;
  const [drawn, states] = [overTime?.curves.length ?? 0, report.model?.states ?? 0];
  const share = drawn < states ? ` Only ${drawn} of the ${counted(states, 'state')} are drawn.` : '';
  return (
    <>
      {overTime && (
        <Figure
          title="Probabilities over time"
          caption={`Where the chain is at each time, from its initial law.${share}`}
        >
          <CurvesChart {...overTime} report={report} label="probability" />
        </Figure>
      )}
      {mixing && (
        <Figure
          title="Distance to stationarity"
          caption="How fast the start is forgotten: the most by which any probability at that time differs from its long-run value."
        >
          <CurvesChart
            {...mixing}
            report={report}
            label="total variation distance"
            guides={
              distance === undefined ? [] : [{ y: distance, label: `within ${formatNumber(distance)}` }]
            }
          />
        </Figure>
      )}
    </>
  );
}
