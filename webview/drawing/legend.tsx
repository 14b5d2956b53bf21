import type { VNode } from 'preact';
import { FAINT, MUTED, PAPER } from './palette';

export interface LegendEntry {
  label: string;
  colour: string;
  shape:
    | 'line'
    | 'thick'
    | 'box'
    | 'hatched'
    | 'bar'
    | 'outline'
    | 'whisker'
    | 'dot'
    | 'ring'
    | 'rings'
    | 'diamond'
    | 'tick';
  dash?: string;
}

export function Legend({ entries }: { entries: LegendEntry[] }): VNode {
  return (
    <ul class="legend">
      {entries.map((entry, index) => (
        <li key={index}>
          <svg width="22" height="12" aria-hidden="true">
            <Swatch {...entry} />
          </svg>
          {entry.label}
        </li>
      ))}
    </ul>
  );
}

function Swatch({ colour, shape, dash }: LegendEntry): VNode {
  switch (shape) {
    case 'line':
      return <path d="M0 6H22" stroke={colour} stroke-width="1.75" stroke-dasharray={dash} />;
    case 'thick':
      return <path d="M0 6H22" stroke={colour} stroke-width="3.5" />;
    case 'box':
      return (
        <rect x="5" y="1" width="12" height="10" rx="2" fill={colour} stroke={MUTED} stroke-width="0.5" />
      );
    case 'hatched':
      return (
        <g>
          <rect x="5" y="1" width="12" height="10" fill={FAINT} />
          <path d="M5.5 7l5.5 -5.5M8 10.5l8.5 -8.5" stroke={colour} stroke-width="2" />
        </g>
      );
    case 'bar':
      return <rect y="1" width="22" height="10" fill={colour} fill-opacity="0.6" />;
    case 'outline':
      return <rect x="0.5" y="1.5" width="21" height="9" fill={colour} fill-opacity="0.15" stroke={colour} />;
    case 'whisker':
      return <path d="M2 2v8M2 6h18M20 2v8" stroke={colour} stroke-width="1.25" />;
    case 'dot':
      return <circle cx="11" cy="6" r="4" fill={colour} />;
    case 'ring':
      return (
        <circle
          cx="11"
          cy="6"
          r="4.5"
          fill={PAPER}
          stroke={colour}
          stroke-width="1.5"
          stroke-dasharray={dash}
        />
      );
    case 'rings':
      return (
        <g fill="none" stroke={colour}>
          <circle cx="11" cy="6" r="5.5" />
          <circle cx="11" cy="6" r="3" />
        </g>
      );
    case 'diamond':
      return <path d="M11 1l4 5l-4 5l-4 -5z" fill={PAPER} stroke={colour} stroke-width="1.5" />;
    case 'tick':
      return <path d="M11 0v12" stroke={colour} stroke-width="2" />;
  }
}
