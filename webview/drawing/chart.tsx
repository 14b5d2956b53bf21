import * as Plot from '@observablehq/plot';
import type { VNode } from 'preact';
import { useContext, useLayoutEffect, useRef } from 'preact/hooks';
import { WidthContext } from './figure';

interface ChartProps {
  /** What it shows, for those who cannot see it. */
  label: string;
  /** It is drawn again only when one of these changes, or the width. */
  inputs: unknown[];
  plot(width: number): Plot.PlotOptions;
}

export function Chart({ label, inputs, plot }: ChartProps): VNode {
  const width = useContext(WidthContext);
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const { x, y, ...options } = plot(width);
    const svg = Plot.plot({
      width,
      height: 220,
      marginTop: 26,
      marginLeft: 52,
      marginBottom: 38,
      x: { labelArrow: 'none', labelAnchor: 'center', tickSize: 3, tickSpacing: 90, ...x },
      y: { labelArrow: 'none', tickSize: 3, ...y },
      ...options,
    });
    // The content security policy would refuse Plot's own style sheet; figures.css stands in for it.
    svg.querySelector('style')?.remove();
    // Plot names its groups for itself, which ARIA allows only with a role.
    for (const group of svg.querySelectorAll('[aria-label]')) group.removeAttribute('aria-label');
    svg.setAttribute('role', 'img');
    svg.setAttribute('aria-label', label);
    holder.current?.replaceChildren(svg);
  }, [width, ...inputs]);
  return <div ref={holder} />;
}
