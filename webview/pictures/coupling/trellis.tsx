import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { DrawnMap } from '../../../core/report/perfect';
import { WidthContext } from '../../drawing/figure';
import type { LegendEntry } from '../../drawing/legend';
import { ACCENT, FAINT, INK, MUTED, PAPER, SECOND, tint } from '../../drawing/palette';
import { CHARACTER_WIDTH, drawLabel, labelColumn, range, signed } from '../../drawing/text';
import { occupied } from './trajectories';

export const TRAJECTORY_LEGEND: LegendEntry[] = [
  { label: 'a trajectory', colour: ACCENT, shape: 'line' },
  { label: 'all trajectories, merged', colour: SECOND, shape: 'thick' },
];

/** Over more steps, the arrows that no trajectory takes would only be a haze. */
const MOST_STEPS_IN_FULL = 32;

export function trellisLegend(steps: readonly DrawnMap[]): LegendEntry[] {
  const others: LegendEntry = { label: 'where the draw sends other states', colour: FAINT, shape: 'line' };
  return steps.length > MOST_STEPS_IN_FULL ? TRAJECTORY_LEGEND : [...TRAJECTORY_LEGEND, others];
}

/** Columns are counted from the left edge; `steps[i]` leads from column `i` to the next. */
interface TrellisProps {
  label: string;
  states: string[];
  steps: DrawnMap[];
  /** The time of column 0. */
  firstTime: number;
  /** The column where the trajectories start. */
  start: number;
  /** From `start` up to the moment shown, how many trajectories are in each state. */
  loads: number[][];
  /** Steps before this column have not been drawn yet, nor have those from the second on. */
  drawn: [number, number];
  /** Stretches of time to name, above the grid. */
  spans?: { from: number; to: number; label: string; shaded?: boolean }[];
  /** Set once the trajectories have given their result: what to call it. */
  outcome?: string;
}

const WIDEST_STEP = 130;
const RIGHT_MARGIN = 62;

/** States down, time across, and the arrows that each step's one draw gives to all states. */
export function Trellis({
  label,
  states,
  steps,
  firstTime,
  start,
  loads,
  drawn,
  spans = [],
  outcome,
}: TrellisProps): VNode {
  const width = useContext(WidthContext);
  const names = labelColumn(['draw u', ...states], width / 4);
  const stepWidth = Math.min(
    WIDEST_STEP,
    (width - names.width - 8 - RIGHT_MARGIN) / Math.max(1, steps.length),
  );
  const rowHeight = Math.max(15, Math.min(48, 260 / states.length));
  const showsDraws = stepWidth >= 27 && steps.some(({ u }) => u !== undefined);
  const top = 8 + (spans.length > 0 ? 24 : 0) + (showsDraws ? 18 : 0);
  const bottom = top + states.length * rowHeight;
  const x = (column: number): number => names.width + 8 + column * stepWidth;
  const y = (state: number): number => top + (state + 0.5) * rowHeight;
  const link = (column: number, from: number): string => {
    const [left, right, to] = [x(column), x(column + 1), y(steps[column].image[from])];
    const ease = 0.35 * stepWidth;
    return `M${left} ${y(from)}C${left + ease} ${y(from)} ${right - ease} ${to} ${right} ${to}`;
  };
  const radius = Math.min(5, stepWidth / 4, rowHeight / 4);
  const now = start + loads.length - 1;
  const known = range(drawn[1] - drawn[0]).map((i) => drawn[0] + i);
  const tickEvery = [1, 2, 4, 8, 16, 32, 64].find((every) => every * stepWidth >= 38) ?? steps.length;
  const colourOf = (load: number): string => (load === states.length ? SECOND : ACCENT);
  const [result] = occupied(loads[loads.length - 1]);

  return (
    <svg
      role="img"
      aria-label={label}
      width={x(steps.length) + RIGHT_MARGIN}
      height={bottom + 36}
      text-anchor="middle"
    >
      {spans.map(({ from, to, label: name, shaded }) => (
        <g key={name}>
          {shaded && (
            <rect x={x(from)} y="20" width={x(to) - x(from)} height={bottom - 20} fill={tint(INK, 0.06)} />
          )}
          <path d={`M${x(from) + 2} 24v-4H${x(to) - 2}v4`} fill="none" stroke={MUTED} />
          <text x={(x(from) + x(to)) / 2} y="13" fill={MUTED}>
            {name.length * CHARACTER_WIDTH * 0.85 <= x(to) - x(from) ? name : name.split(' ')[0]}
          </text>
        </g>
      ))}
      {showsDraws && (
        <g fill={MUTED}>
          <text x={names.width - 6} y={top - 4} text-anchor="end">
            draw u
          </text>
          {known.map((column) => (
            <text
              key={column}
              x={x(column + 0.5)}
              y={top - 4}
              font-weight={column === now - 1 && now > start && !outcome ? 700 : undefined}
            >
              {drawLabel(steps[column].u)}
            </text>
          ))}
        </g>
      )}
      {states.map((name, state) => (
        <text
          key={state}
          x={names.width - 6}
          y={y(state) + 4}
          text-anchor="end"
          fill={INK}
          font-weight={outcome && state === result ? 700 : undefined}
        >
          <title>{name}</title>
          {names.fit(name)}
        </text>
      ))}
      {steps.length <= MOST_STEPS_IN_FULL && (
        <>
          <path
            d={known.flatMap((column) => states.map((_, state) => link(column, state))).join('')}
            fill="none"
            stroke={FAINT}
          />
          <path
            d={range(steps.length + 1)
              .flatMap((column) => states.map((_, state) => `M${x(column)} ${y(state)}h0`))
              .join('')}
            stroke={FAINT}
            stroke-width={radius}
            stroke-linecap="round"
          />
        </>
      )}
      {loads
        .slice(0, -1)
        .map((load, i) =>
          occupied(load).map((state) => (
            <path
              key={`${i} ${state}`}
              d={link(start + i, state)}
              fill="none"
              stroke={colourOf(load[state])}
              stroke-width={
                Math.min(1, 0.5 + stepWidth / 30) *
                (load[state] === states.length ? 4.5 : 1.4 + (2 * load[state]) / states.length)
              }
            />
          )),
        )}
      {loads.map((load, i) =>
        occupied(load).map((state) => (
          <circle
            key={`${i} ${state}`}
            cx={x(start + i)}
            cy={y(state)}
            r={start + i === now ? Math.max(4, radius + 1.5) : radius}
            fill={colourOf(load[state])}
            stroke={radius > 3 ? PAPER : 'none'}
          />
        )),
      )}
      {outcome && (
        <g>
          <circle cx={x(now)} cy={y(result)} r="10" fill="none" stroke={SECOND} stroke-width="2" />
          <text x={x(now) + 15} y={y(result) + 4} text-anchor="start" fill={INK} font-weight="700">
            {outcome}
          </text>
        </g>
      )}
      <g fill={MUTED}>
        {range(steps.length + 1)
          .filter((column) => (firstTime + column) % tickEvery === 0)
          .map((column) => (
            <text key={column} x={x(column)} y={bottom + 14} font-weight={column === now ? 700 : undefined}>
              {signed(firstTime + column)}
            </text>
          ))}
        <text x={x(steps.length / 2)} y={bottom + 31}>
          time (steps)
        </text>
      </g>
    </svg>
  );
}
