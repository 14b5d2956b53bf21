import type { VNode } from 'preact';
import { formatNumber } from '../../core/report/format';
import type { Report } from '../../core/report/report';
import type { Curves } from '../../core/report/solve';
import { type Axis, spansDecades } from '../drawing/axes';
import { Figure } from '../drawing/figure';
import { type Guide, LineChart } from '../drawing/line-chart';
import { timeUnit } from '../wording';

export function SolvePictures({ report }: { report: Report }): VNode {
  const { overTime, reached, mixing } = report.solution?.pictures ?? {};
  const distance = report.solution?.mixing?.distance;
  const chart = ({ times, curves }: Curves, y: Axis, guides?: Guide[]): VNode => (
    <LineChart
      lines={curves.map(({ name, values }) => ({ name, x: times, y: values, dots: times.length <= 24 }))}
      x={{ label: timeUnit(report), log: spansDecades(times), whole: report.model?.kind !== 'ctmc' }}
      y={y}
      guides={guides}
    />
  );
  return (
    <>
      {reached && (
        <Figure
          title="Probability of having arrived"
          caption={`The chance that ${report.options.until} has been reached by each time.`}
        >
          {chart(reached, { label: 'probability', zero: true })}
        </Figure>
      )}
      {overTime && (
        <Figure
          title="Probabilities over time"
          caption="Where the chain is at each time, from its initial law."
        >
          {chart(overTime, { label: 'probability', zero: true })}
        </Figure>
      )}
      {mixing && (
        <Figure
          title="Distance to stationarity"
          caption="How fast the start is forgotten: the most by which any probability at that time differs from its long-run value."
        >
          {chart(
            mixing,
            { label: 'total variation distance', zero: true },
            distance === undefined ? [] : [{ y: distance, label: `within ${formatNumber(distance)}` }],
          )}
        </Figure>
      )}
    </>
  );
}
