import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { numeric, type Report, type StateEstimate } from '../../core/report/report';
import { counted } from '../../core/text';
import { extent, spansDecades } from '../drawing/axes';
import { useChoice } from '../drawing/choice';
import { Figure } from '../drawing/figure';
import { IntervalChart } from '../drawing/interval-chart';
import { type Line, LineChart } from '../drawing/line-chart';
import { ACCENT, INK, PINNED } from '../drawing/palette';
import { range } from '../drawing/text';
import { likeliest } from '../../core/report/headline';
import { exactName, intervalName } from '../wording';

const MOST_BARS = 20;
const MOST_POINTS = 500;

interface DistributionProps {
  title: string;
  /** What the values are: "probability". */
  quantity: string;
  law: StateEstimate[];
  pinned?: StateEstimate[];
  /** Given where the pinned values belong to another law: "at time 5". */
  pinnedLaw?: string;
  report: Report;
}

export function DistributionFigure({
  title,
  quantity,
  law,
  pinned,
  pinnedLaw,
  report,
}: DistributionProps): VNode {
  const earlier = useMemo(() => new Map(pinned?.map((entry) => [entry.state, entry])), [pinned]);
  const top = useMemo(() => likeliest(law, MOST_BARS), [law]);
  const rarest = useMemo(
    () =>
      law
        .filter(({ value }) => value !== 0)
        .sort((a, b) => numeric(b.value) - numeric(a.value))
        .slice(-MOST_BARS),
    [law],
  );
  const [view, viewChoice] = useChoice(
    'States',
    law.length > MOST_BARS ? ['likeliest', 'rarest', 'all'] : ['likeliest'],
    String,
  );
  const shown = view === 'all' ? law : view === 'rarest' ? rarest : top;
  const values = shown.map(({ value }) => numeric(value));
  const hasRare = spansDecades(values, report.command === 'regenerative' ? 2 : 4);
  const [scale, scaleChoice] = useChoice(
    'Scale',
    spansDecades(values, 1) ? ['linear', 'log'] : ['linear'],
    String,
    hasRare ? 1 : 0,
  );
  const axis = { label: quantity, log: scale === 'log', zero: true };
  const length = Number(report.options.length ?? 1);
  const listed = `${counted(law.length, length > 1 ? 'path' : 'state')}${report.truncated ? ' listed' : ''}`;
  const lines = useMemo(
    () => (view === 'all' ? profile(law, earlier, quantity) : []),
    [view, law, earlier, quantity],
  );
  const stride = Math.ceil(law.length / MOST_POINTS);
  const isPicked = law.length > MOST_BARS && view !== 'all';
  const caption = [
    length > 1 && `Of paths of ${length} consecutive ${report.source ? 'symbols' : 'states'}.`,
    view === 'all' &&
      `All ${listed}${stride > 1 ? `; each point is the greatest of ${stride} neighbours` : ''}.`,
    isPicked && `The ${shown.length} ${view} of ${listed}.`,
    isPicked &&
      law[0].low !== undefined &&
      `They were picked by their estimates, which therefore tend to be too ${view === 'rarest' ? 'low' : 'high'}.`,
    isPicked && view === 'rarest' && law.some(({ value }) => value === 0) && 'Those at 0 are left out.',
    pinned?.length && pinnedLaw && `The pinned values are ${pinnedLaw}.`,
  ];
  return (
    <Figure title={title} caption={caption.filter(Boolean).join(' ')} choices={[viewChoice, scaleChoice]}>
      {view === 'all' ? (
        <LineChart lines={lines} x={{ label: 'position in the table of states', whole: true }} y={axis} />
      ) : (
        <IntervalChart
          rows={shown.map((estimate) => ({
            label: estimate.state,
            estimate,
            reference: estimate.exact,
            pinned: earlier.get(estimate.state),
          }))}
          x={axis}
          names={{
            value: law[0].low === undefined ? quantity : 'estimate',
            interval: intervalName(report),
            reference: exactName(report),
          }}
        />
      )}
    </Figure>
  );
}

/** The whole law as curves; a long one as the range of its values under each point. */
function profile(law: StateEstimate[], pinned: Map<string, StateEstimate>, quantity: string): Line[] {
  const stride = Math.ceil(law.length / MOST_POINTS);
  const starts = range(Math.ceil(law.length / stride)).map((i) => i * stride);
  const x = starts.map((start) => start + 1);
  const extents = (read: (entry: StateEstimate) => StateEstimate['low']): [number, number][] =>
    starts.map((start) =>
      extent(law.slice(start, start + stride).map((entry) => numeric(read(entry) ?? NaN))),
    );
  const greatest = (read: (entry: StateEstimate) => StateEstimate['low']): number[] =>
    extents(read).map(([, high]) => high);
  const lines: Line[] = [
    {
      name: quantity,
      x,
      y: greatest(({ value }) => value),
      low: extents(({ low, value }) => low ?? value).map(([low]) => low),
      high: greatest(({ high, value }) => high ?? value),
      colour: ACCENT,
    },
    { name: 'exact', x, y: greatest(({ exact }) => exact), colour: INK },
    { name: 'pinned run', x, y: greatest(({ state }) => pinned.get(state)?.value), colour: PINNED },
  ];
  return lines.filter(({ y }) => y.some(Number.isFinite));
}
