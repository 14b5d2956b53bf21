import type { VNode } from 'preact';
import { MUTED } from './palette';

export const DRAW_AXIS_HEIGHT = 34;

/** The axis of [0, 1), under strips that end at `y`. */
export function DrawAxis({ x, y }: { x(share: number): number; y: number }): VNode {
  return (
    <g fill={MUTED} text-anchor="middle">
      {[0, 0.25, 0.5, 0.75, 1].map((tick) => (
        <text key={tick} x={x(tick)} y={y + 12}>
          {tick}
        </text>
      ))}
      <text x={x(0.5)} y={y + 29}>
        the draw u
      </text>
    </g>
  );
}
