import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import type { Series } from '../../core/report/pictures';
import { clip } from './text';

/**
 * One of `items`, and the control that picks it; with a single item there is nothing to pick.
 * `items` must not be empty.
 */
export function useChoice<Item>(
  label: string,
  items: readonly Item[],
  nameOf: (item: Item, index: number) => string,
  initial = 0,
): [Item, VNode | undefined] {
  const [wanted, setWanted] = useState<number>();
  const id = useId();
  const index = Math.min(wanted ?? initial, items.length - 1);
  if (items.length < 2) return [items[0], undefined];
  const control = (
    <span class="choice">
      <label for={id}>{label}</label>
      <select id={id} value={index} onChange={(event) => setWanted(event.currentTarget.selectedIndex)}>
        {items.map((item, position) => (
          <option key={position} value={position}>
            {clip(nameOf(item, position), 48)}
          </option>
        ))}
      </select>
    </span>
  );
  return [items[index], control];
}

/** One of several curves; at first, one that is not flat. */
export function useSeriesChoice(series: readonly Series[]): [Series, VNode | undefined] {
  const varying = series.findIndex(({ y }) => y.some((value) => value !== y[0]));
  return useChoice('Show', series, ({ name }) => name, Math.max(0, varying));
}
