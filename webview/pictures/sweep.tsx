import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { quantitiesOf } from '../../core/report/headline';
import { type Estimate, numeric, type Quantity, type Report } from '../../core/report/report';
import { counted } from '../../core/text';
import { spansDecades } from '../drawing/axes';
import { useChoice } from '../drawing/choice';
import { Figure } from '../drawing/figure';
import { IntervalChart } from '../drawing/interval-chart';
import { type Line, LineChart } from '../drawing/line-chart';
import { INK, PINNED } from '../drawing/palette';
import { intervalName, lawOfHeadline, sentence, sweepPoint } from '../wording';

/** More curves than this cannot be told apart; the table has the rest. */
const MOST_CURVES = 7;

interface SweepProps {
  /** The quantity to follow, as `quantitiesOf` names it. */
  name: string;
  reports: Report[];
  pinned?: Report[];
}

interface SweptPoint {
  report: Report;
  estimate?: Estimate;
}

export function SweepFigure({ name, reports, pinned }: SweepProps): VNode {
  const points = useMemo(() => pointsOf(reports, name), [reports, name]);
  const earlier = useMemo(() => pointsOf(pinned ?? [], name), [pinned, name]);
  const valuesOf = (parameter: string): unknown[] => [
    ...new Set(reports.map(({ sweep }) => sweep?.[parameter])),
  ];
  const parameters = Object.keys(reports[0].sweep ?? {});
  // The parameter with most values makes the best axis, and only a numeric one can be an axis.
  const axes = parameters
    .filter((parameter) => valuesOf(parameter).every((value) => Number.isFinite(Number(value))))
    .sort((a, b) => valuesOf(b).length - valuesOf(a).length);
  const [along, axisChoice] = useChoice<string | undefined>(
    'Along',
    axes.length > 0 ? axes : [undefined],
    String,
  );
  const across = parameters.find((parameter) => parameter !== along);
  const values = points.flatMap(({ estimate }) => (estimate ? numeric(estimate.value) : []));
  const [scale, scaleChoice] = useChoice(
    'Scale',
    ['linear', 'log'],
    String,
    spansDecades(values) && values.every((value) => value > 0) ? 1 : 0,
  );
  const axis = { label: name, log: scale === 'log' };
  // A point that failed early may not hold its options.
  const interval = intervalName(points.find(({ estimate }) => estimate)?.report ?? reports[0]);

  if (along === undefined) {
    const rows = points.flatMap(({ report, estimate }) =>
      estimate ? { label: sweepPoint(report), estimate, reference: estimate.exact } : [],
    );
    return (
      <Figure title={`${name} against ${parameters.join(' and ')}`} choices={scaleChoice}>
        <IntervalChart rows={rows} x={axis} names={{ value: name, interval }} />
      </Figure>
    );
  }

  const levels = across === undefined ? [] : valuesOf(across);
  const shownLevels = spread(levels, MOST_CURVES);
  const lines: Line[] =
    across === undefined
      ? [
          curve(name, points, along),
          {
            ...curve('exact', points, along, ({ exact }) =>
              exact === undefined ? undefined : { value: exact },
            ),
            colour: INK,
            dots: false,
          },
          {
            ...curve(
              'pinned run',
              earlier.filter(({ report }) => Object.keys(report.sweep ?? {}).join() === along),
              along,
            ),
            colour: PINNED,
          },
        ].filter(({ y }) => y.some(Number.isFinite))
      : shownLevels.map((level) =>
          curve(
            `${across} = ${level}`,
            points.filter(({ report }) => report.sweep?.[across] === level),
            along,
          ),
        );
  const xs = [...new Set(lines.flatMap(({ x }) => x))];
  const unanswered = points.filter(({ estimate }) => !estimate).length;
  const law = reports.map((report) => lawOfHeadline(report, name)).find(Boolean);
  const caption = [
    law && `${sentence(law)}.`,
    points.some(({ estimate }) => estimate?.low !== undefined) && `Whiskers show each point’s ${interval}.`,
    values.some((value) => !Number.isFinite(value)) && 'Infinite values are left out.',
    points.some(({ estimate }) => estimate?.low === '-inf' || estimate?.high === 'inf') &&
      'A point without whiskers has an unbounded interval.',
    axis.log && values.some((value) => value <= 0) && 'Values of 0 or less are left out.',
    unanswered > 0 && `There is no value at ${counted(unanswered, 'point')}.`,
    shownLevels.length < levels.length &&
      `${shownLevels.length} of the ${levels.length} values of ${across} are drawn.`,
  ];
  return (
    <Figure
      title={`${name} against ${along}`}
      caption={caption.filter(Boolean).join(' ')}
      choices={[axisChoice, scaleChoice]}
    >
      <LineChart
        lines={lines}
        x={{ label: along, log: spansDecades(xs, 2) && isGeometric(xs), whole: xs.every(Number.isInteger) }}
        y={axis}
        height={240}
      />
    </Figure>
  );
}

function pointsOf(reports: Report[], name: string): SweptPoint[] {
  return reports.map((report) => ({ report, estimate: quantitiesOf(report).get(name) }));
}

function curve(
  name: string,
  points: SweptPoint[],
  along: string,
  read = (estimate: Estimate): Estimate | undefined => estimate,
): Line {
  const all = points
    .map(({ report, estimate }) => ({
      x: Number(report.sweep?.[along]),
      estimate: estimate && read(estimate),
    }))
    .sort((a, b) => a.x - b.x);
  // A point with no value leaves a gap within the curve, but does not stretch the axis.
  const hasValue = all.map(({ estimate }) => estimate !== undefined);
  const sorted = all.slice(hasValue.indexOf(true), hasValue.lastIndexOf(true) + 1);
  const column = (part: (estimate?: Estimate) => Quantity | undefined): number[] =>
    sorted.map(({ estimate }) => numeric(part(estimate) ?? NaN));
  return {
    name,
    x: sorted.map(({ x }) => x),
    y: column((estimate) => estimate?.value),
    low: column((estimate) => estimate?.low),
    high: column((estimate) => estimate?.high),
    dots: true,
  };
}

/** Values such as 0.001, 0.01, 0.1, whose median lies far below their middle. */
function isGeometric(values: number[]): boolean {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[0] > 0 && sorted[(sorted.length - 1) >> 1] < sorted[sorted.length - 1] / 5;
}

/** At most `most` items, evenly spaced, with the first and the last. */
function spread<Item>(items: Item[], most: number): Item[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))]);
}
