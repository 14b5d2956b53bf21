import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { formatNumber } from '../../../core/report/format';
import type { RuleStrips } from '../../../core/report/perfect';
import { groupDigits } from '../../../core/text';
import { DRAW_AXIS_HEIGHT, DrawAxis } from '../../drawing/draw-axis';
import { Figure, WidthContext } from '../../drawing/figure';
import { INK, MUTED, PAPER, seriesColour, tint } from '../../drawing/palette';
import { CHARACTER_WIDTH, clip, drawLabel, labelColumn } from '../../drawing/text';

/** Where the rule cannot be shown whole, a few strips give its idea. */
const EXCERPT_ROWS = 8;

function shownRows({ rows, rowCount }: RuleStrips): RuleStrips['rows'] {
  return rows.length < rowCount ? rows.slice(0, EXCERPT_ROWS) : rows;
}

export function RuleFigure({ strips, u }: { strips: RuleStrips; u?: number }): VNode {
  const { caption, rowCount } = strips;
  const rows = shownRows(strips);
  const part =
    rows.length < rowCount ? ` The first ${rows.length} of ${groupDigits(rowCount)} states are shown.` : '';
  return (
    <Figure
      title="The update rule"
      caption={`Each state moves to the piece of its strip in which the draw falls. ${caption}${part}`}
    >
      <Strips strips={strips} u={u} />
    </Figure>
  );
}

/** A strip of [0, 1) for each state; `u` marks a draw. */
export function Strips({ strips, u }: { strips: RuleStrips; u?: number }): VNode {
  const width = useContext(WidthContext);
  const { states, guides } = strips;
  const rows = shownRows(strips);
  const names = labelColumn(['from', ...rows.map(({ from }) => states[from])], width / 4);
  // A rule may reorder the states, and each must keep its colour from rule to rule.
  const alphabetical = states.toSorted();
  const rowHeight = rows.length > 8 ? 17 : 26;
  const top = 20;
  const bottom = top + rows.length * rowHeight;
  const x = (share: number): number => names.width + share * (width - names.width - 8);
  return (
    <svg
      role="img"
      aria-label="For each state, where each draw in [0, 1) sends it"
      width={width}
      height={bottom + DRAW_AXIS_HEIGHT}
      text-anchor="middle"
    >
      <text x={names.width - 8} y={top - 7} text-anchor="end" fill={MUTED}>
        from
      </text>
      {rows.map(({ from, pieces }, row) => (
        <g key={row} transform={`translate(0 ${top + row * rowHeight})`} fill={INK}>
          <text x={names.width - 8} y={rowHeight / 2 + 3} text-anchor="end">
            {names.fit(states[from])}
          </text>
          {pieces.map(({ to, end }, index) => {
            const begin = pieces[index - 1]?.end ?? 0;
            const span = x(end) - x(begin);
            const room = Math.floor((span - 4) / CHARACTER_WIDTH);
            const name = names.fit(states[to]);
            const hit = u !== undefined && begin <= u && u < end;
            return (
              <g key={index}>
                <title>{`${states[from]} → ${states[to]} for u from ${formatNumber(begin, 4)} to ${formatNumber(end, 4)}`}</title>
                <rect
                  x={x(begin)}
                  width={span}
                  height={rowHeight - 3}
                  fill={tint(seriesColour(alphabetical.indexOf(states[to])), hit ? 0.5 : 0.3)}
                  stroke={span > 3 ? PAPER : 'none'}
                />
                {room >= Math.min(4, name.length) && (
                  <text x={x(begin) + span / 2} y={rowHeight / 2 + 2.5} font-weight={hit ? 700 : undefined}>
                    {room >= name.length + 2 && '→ '}
                    {clip(name, room)}
                  </text>
                )}
              </g>
            );
          })}
        </g>
      ))}
      <path
        d={guides.map((guide) => `M${x(guide)} ${top - 5}V${bottom + 2}`).join('')}
        stroke={MUTED}
        stroke-dasharray={`7 ${rowHeight - 7}`}
      />
      <DrawAxis x={x} y={bottom} />
      {u !== undefined && (
        <g>
          <path d={`M${x(u)} ${top - 4}V${bottom}`} stroke={INK} stroke-width="1.5" />
          <text
            x={x(u)}
            y={top - 8}
            text-anchor={u < 0.2 ? 'start' : u > 0.8 ? 'end' : 'middle'}
            fill={INK}
            font-weight="700"
          >
            this step: u = {drawLabel(u)}
          </text>
        </g>
      )}
    </svg>
  );
}
