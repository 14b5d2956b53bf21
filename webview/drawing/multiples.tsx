import type { ComponentChildren, VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { WidthContext } from './figure';
import { CHARACTER_WIDTH, clip } from './text';

/** As in figures.css. */
const GAP = 20;

interface MultiplesProps {
  items: { label: string; drawing: ComponentChildren }[];
  /** The least width of one drawing. */
  narrowest: number;
}

/** Small drawings side by side, as many to a row as fit. */
export function Multiples({ items, narrowest }: MultiplesProps): VNode {
  const width = useContext(WidthContext) + GAP;
  const columns = Math.max(1, Math.min(items.length, Math.floor(width / (narrowest + GAP))));
  const each = Math.floor(width / columns) - GAP - 1;
  return (
    <div class="multiples">
      <WidthContext.Provider value={each}>
        {items.map(({ label, drawing }, index) => (
          <div key={index} style={{ width: `${each}px` }}>
            <div class="label">{clip(label, Math.floor(each / CHARACTER_WIDTH))}</div>
            {drawing}
          </div>
        ))}
      </WidthContext.Provider>
    </div>
  );
}
