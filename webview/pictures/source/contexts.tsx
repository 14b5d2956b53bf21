import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { ContextNode } from '../../../core/report/source';
import { useChoice } from '../../drawing/choice';
import { DRAW_AXIS_HEIGHT, DrawAxis } from '../../drawing/draw-axis';
import { Figure, WidthContext } from '../../drawing/figure';
import { FAINT, INK, MUTED, PAPER } from '../../drawing/palette';
import { clip, labelColumn } from '../../drawing/text';
import { SymbolStrip, symbolLegend } from './symbol-strip';
import { branch, layOutTree } from './tree-layout';

const ROW_HEIGHT = 22;
/** Deep enough to show the stairs. */
const OPENING_DEPTH = 6;

interface ContextsProps {
  tree: ContextNode[];
  alphabet: string[];
}

export function ContextTreeFigure({ tree, alphabet }: ContextsProps): VNode {
  const cut = tree.some(({ kind }) => kind === 'cut');
  return (
    <Figure
      title="Context tree"
      caption={`From the root, follow the latest symbol, then the one before it, until the next symbol’s law is known.${
        cut ? ' Where the tree goes on (…), the bar shows what is sure already.' : ''
      }`}
      legend={symbolLegend(alphabet)}
    >
      <ContextTree tree={tree} alphabet={alphabet} />
    </Figure>
  );
}

function nameOf({ context, kind }: ContextNode): string {
  return kind === 'cut' ? `… ${context}` : context || 'any past';
}

function ContextTree({ tree, alphabet }: ContextsProps): VNode {
  const width = useContext(WidthContext);
  const { places, depth, rows } = layOutTree(tree);
  const names = labelColumn(['context', ...tree.map(nameOf)], width / 4);
  const step = Math.min(48, (0.36 * width) / Math.max(1, depth));
  const [namesAt, barsAt] = [depth * step + 22, depth * step + 22 + names.width];
  const point = (node: number): { x: number; y: number } => ({
    x: 6 + places[node].depth * step,
    y: 20 + (places[node].row + 0.5) * ROW_HEIGHT,
  });
  return (
    <svg role="img" aria-label={`A tree of ${rows} contexts`} width={width} height={rows * ROW_HEIGHT + 22}>
      <g fill={MUTED}>
        {depth * step > 50 && <text y="12">older →</text>}
        <text x={namesAt} y="12">
          context
        </text>
        <text x={barsAt} y="12">
          next symbol
        </text>
      </g>
      <path
        d={tree
          .map(({ parent }, node) => (parent === undefined ? '' : branch(point(parent), point(node))))
          .join('')}
        fill="none"
        stroke={MUTED}
      />
      {tree.map((node, index) => {
        const { x, y } = point(index);
        const cuts = [0];
        for (const probability of node.probabilities) cuts.push(cuts[cuts.length - 1] + probability);
        return (
          <g key={index}>
            {places[index].isLeaf && (
              <>
                <path d={`M${x} ${y}H${namesAt - 5}`} stroke={FAINT} stroke-dasharray="1 3" />
                <text x={namesAt} y={y + 4} fill={INK}>
                  {names.fit(nameOf(node))}
                </text>
                <SymbolStrip
                  alphabet={alphabet}
                  cuts={cuts}
                  x={(share) => barsAt + share * (width - barsAt)}
                  y={y}
                />
              </>
            )}
            <circle
              cx={x}
              cy={y}
              r={Math.min(3.5, step / 3)}
              fill={node.kind === 'leaf' ? INK : PAPER}
              stroke={INK}
            />
            {node.symbol !== undefined && step >= 20 && (
              <text
                class="halo"
                x={x - step / 2 + 1}
                y={y + 3.5}
                text-anchor="middle"
                fill={INK}
                font-size="10"
              >
                {clip(alphabet[node.symbol], Math.floor(step / 9))}
              </text>
            )}
          </g>
        );
      })}
    </svg>
  );
}

export function DepthRuleFigure({ tree, alphabet }: ContextsProps): VNode {
  const { places, depth } = layOutTree(tree);
  const leaves = [...tree.keys()].filter((node) => places[node].isLeaf);
  const [leaf, choice] = useChoice(
    'Past',
    leaves,
    (node) => nameOf(tree[node]),
    Math.max(
      0,
      leaves.findIndex((node) => places[node].depth >= Math.min(depth, OPENING_DEPTH)),
    ),
  );
  const path = [];
  for (let node: number | undefined = leaf; node !== undefined; node = tree[node].parent)
    path.unshift(tree[node]);
  return (
    <Figure
      title="The update rule by depth"
      caption="Which symbol each draw gives after one past. The larger the draw, the more of that past must be read to decide it."
      choices={choice}
      legend={symbolLegend(alphabet)}
    >
      <Staircase path={path} alphabet={alphabet} />
    </Figure>
  );
}

function Staircase({ path, alphabet }: { path: ContextNode[]; alphabet: string[] }): VNode {
  const width = useContext(WidthContext);
  const labels = path.map(({ context }) => context || 'none');
  const names = labelColumn(['past read', ...labels], width / 4);
  const x = (share: number): number => names.width + share * (width - names.width - 8);
  const y = (depth: number): number => 20 + (depth + 0.5) * ROW_HEIGHT;
  const bottom = y(path.length - 0.5);
  return (
    <svg
      role="img"
      aria-label="The draws that are decided at each depth"
      width={width}
      height={bottom + DRAW_AXIS_HEIGHT}
      text-anchor="middle"
      fill={MUTED}
    >
      <text x={names.width - 8} y="12" text-anchor="end">
        past read
      </text>
      {path.map(({ start, ends }, depth) => (
        <g key={depth}>
          <text x={names.width - 8} y={y(depth) + 4} text-anchor="end" fill={INK}>
            {names.fit(labels[depth])}
          </text>
          <path d={`M${x(0)} ${y(depth)}H${x(1)}`} stroke={FAINT} stroke-dasharray="1 3" />
          <SymbolStrip alphabet={alphabet} cuts={[start, ...ends]} x={x} y={y(depth)} />
        </g>
      ))}
      <DrawAxis x={x} y={bottom} />
    </svg>
  );
}
