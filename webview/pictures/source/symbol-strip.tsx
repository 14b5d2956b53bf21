import type { VNode } from 'preact';
import { formatNumber } from '../../../core/report/format';
import type { LegendEntry } from '../../drawing/legend';
import { INK, PAPER, SERIES_COUNT, seriesColour, tint } from '../../drawing/palette';
import { CHARACTER_WIDTH, clip } from '../../drawing/text';

export function symbolColour(symbol: number): string {
  return tint(seriesColour(symbol), 0.38);
}

export function symbolLegend(alphabet: string[]): LegendEntry[] {
  return alphabet.slice(0, SERIES_COUNT).map((name, symbol) => ({
    label: `symbol ${clip(name, 16)}`,
    colour: symbolColour(symbol),
    shape: 'box',
  }));
}

interface SymbolStripProps {
  alphabet: string[];
  /** One more than there are symbols: symbol `i` has the interval from `cuts[i]` to the next. */
  cuts: number[];
  x(share: number): number;
  y: number;
}

const HALF_HEIGHT = 8;

/** Part of [0, 1), shared out among the symbols. */
export function SymbolStrip({ alphabet, cuts, x, y }: SymbolStripProps): VNode {
  return (
    <g text-anchor="middle">
      {alphabet.map((name, symbol) => {
        const [left, right] = [x(cuts[symbol]), x(cuts[symbol + 1])];
        const share = formatNumber(cuts[symbol + 1] - cuts[symbol], 3);
        // Alone, the symbol 0 or 1 would read as a probability.
        const label = [`${name}: ${share}`, `→ ${name}`].find(
          (text) => text.length * CHARACTER_WIDTH + 2 <= right - left,
        );
        return (
          right > left && (
            <g key={symbol}>
              <title>{`${name}: ${share}`}</title>
              <rect
                x={left}
                y={y - HALF_HEIGHT}
                width={right - left}
                height={2 * HALF_HEIGHT}
                fill={symbolColour(symbol)}
                stroke={right - left > 3 ? PAPER : 'none'}
              />
              <text x={(left + right) / 2} y={y + 4} fill={INK}>
                {label}
              </text>
            </g>
          )
        );
      })}
    </g>
  );
}
