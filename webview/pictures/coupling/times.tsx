import type { VNode } from 'preact';
import { formatEstimate, formatNumber } from '../../../core/report/format';
import type { PerfectRun, TimePictures } from '../../../core/report/perfect';
import { numeric } from '../../../core/report/report';
import { extent } from '../../drawing/axes';
import { Figure } from '../../drawing/figure';
import { HistogramChart } from '../../drawing/histogram-chart';
import { LineChart } from '../../drawing/line-chart';
import { Multiples } from '../../drawing/multiples';
import { INK } from '../../drawing/palette';

export function TimesFigure({ run, times }: { run: PerfectRun; times: TimePictures }): VNode | null {
  const { timeName, meanTime, longestTime, bound } = run;
  // Every sample took as long, which the table says.
  if (meanTime.value === longestTime) return null;
  const { histogram, tail, boundTail } = times;
  const x = { label: 'steps', whole: true };
  const [floor] = extent([0.1, ...tail.y.filter((share) => share > 0)]);
  const limit = bound === undefined ? '' : `; theory bounds it by ${formatNumber(bound, 4)}`;
  const noise = boundTail
    ? ' The far end of the curve rests on few samples, so it may stray past the bound.'
    : '';
  const items = [
    {
      label: 'How often each occurred',
      drawing: (
        <HistogramChart
          histogram={histogram}
          x={x}
          unit="samples"
          guides={[{ x: numeric(meanTime.value), label: 'mean' }]}
        />
      ),
    },
    {
      label: 'The share that took longer',
      drawing: (
        <LineChart
          lines={[
            { ...tail, name: 'measured' },
            ...(boundTail
              ? [
                  {
                    ...boundTail,
                    y: boundTail.y.map((share) => (share < floor ? NaN : share)),
                    name: 'bound',
                    colour: INK,
                  },
                ]
              : []),
          ]}
          x={x}
          y={{ label: 'share', log: true, domain: [floor, 1] }}
          height={200}
        />
      ),
    },
  ];
  return (
    <Figure
      title={timeName}
      caption={`The work behind each sample. The mean is ${formatEstimate(meanTime)} steps${limit}.${noise}`}
    >
      <Multiples items={items} narrowest={280} />
    </Figure>
  );
}
