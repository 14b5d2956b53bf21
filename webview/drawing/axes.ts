import type { ScaleOptions } from '@observablehq/plot';
import { clip, type LabelColumn, labelColumn, range, tickLabels } from './text';

const NARROWEST_MARGIN = 52;
const LABEL_LENGTH = 40;

export interface Axis {
  label: string;
  log?: boolean;
  /** Only whole numbers are ticked. */
  whole?: boolean;
  zero?: boolean;
  domain?: [number, number];
}

/** Least and greatest, without spreading a long array into arguments. */
export function extent(values: readonly number[]): [number, number] {
  return [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
}

/** Whether positive values cover so many orders of magnitude that only a log scale shows them all. */
export function spansDecades(values: readonly number[], decades = 3): boolean {
  const [least, greatest] = extent(values.filter((value) => value > 0 && value < Infinity));
  return greatest / least >= 10 ** decades;
}

/** A scale for `values`, with about `ticks` labels. On a log scale, zero is drawn at the edge. */
export function scaleFor(axis: Axis, values: readonly number[], ticks: number): ScaleOptions {
  const usable = values.filter((value) => Number.isFinite(value) && (!axis.log || value > 0));
  const [least, greatest] = axis.domain ?? (usable.length > 0 ? extent(usable) : [1, 1]);
  const label = clip(axis.label, LABEL_LENGTH);
  if (axis.log) {
    const first = Math.max(-307, Math.floor(Math.log10(least)));
    const round = axis.domain ? Math.floor : Math.ceil;
    const last = Math.min(308, Math.max(first + 1, round(Math.log10(greatest))));
    const stride = Math.ceil((last - first) / ticks);
    const powers = range(Math.floor((last - first) / stride) + 1).map((i) =>
      Number(`1e${last - i * stride}`),
    );
    const domain = axis.domain ?? [Number(`1e${first}`), Number(`1e${last}`)];
    return {
      grid: true,
      tickFormat: tickLabels(domain),
      label: `${label} (log scale)`,
      type: 'log',
      clamp: true,
      domain,
      ticks: powers.filter((power) => power >= domain[0] && power <= domain[1]),
    };
  }
  const [low, high] = axis.zero ? [Math.min(0, least), Math.max(0, greatest)] : [least, greatest];
  const margin = low === high ? Math.abs(low) / 10 || 1 : 0;
  return {
    label,
    grid: true,
    tickFormat: tickLabels([Math.max(-low, high)]),
    type: 'linear',
    domain: [axis.zero && low === 0 ? 0 : low - margin, high + margin],
    clamp: axis.domain !== undefined,
    ticks: axis.whole ? Math.max(1, Math.min(ticks, Math.floor(high - low))) : ticks,
  };
}

/** Room for the labels of a vertical axis: values that lie close together need many digits. */
export function numbersWidth(values: readonly number[]): number {
  const [least, greatest] = extent(values.filter(Number.isFinite));
  if (!(greatest > least)) return NARROWEST_MARGIN;
  const step = 10 ** Math.floor(Math.log10((greatest - least) / 4));
  const labels = [least, least + step, greatest - step, greatest].map((value) =>
    tickLabels([Math.max(-least, greatest)])(Math.round(value / step) * step),
  );
  return Math.max(NARROWEST_MARGIN, labelColumn(labels, Infinity).width);
}

export function namesColumn(names: readonly string[], width: number): LabelColumn {
  return labelColumn(['state', ...names], width / 4);
}

/** A vertical scale of positions in `names`, with as many of them written as fit. */
export function namedScale(
  label: string,
  names: readonly string[],
  width: number,
  height: number,
): ScaleOptions {
  const { fit } = namesColumn(names, width);
  const stride = Math.ceil(names.length / Math.floor((height - 64) / 14));
  return {
    label,
    type: 'linear',
    domain: [-0.4, names.length - 0.6],
    ticks: range(names.length).filter((position) => position % stride === 0),
    tickFormat: (position: number) => fit(names[position]),
    grid: true,
  };
}
