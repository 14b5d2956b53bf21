import type { ComponentChildren, VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { TrieNode, TrieStep, TrieTrace } from '../../../core/report/source';
import { counted } from '../../../core/text';
import { useChoice } from '../../drawing/choice';
import { Figure, WidthContext } from '../../drawing/figure';
import { Multiples } from '../../drawing/multiples';
import { FAINT, INK, MUTED, PAPER } from '../../drawing/palette';
import { Player, usePlayback } from '../../drawing/player';
import { CHARACTER_WIDTH, clip, drawLabel, signed } from '../../drawing/text';
import { symbolColour } from './symbol-strip';
import { branch, layOutTree } from './tree-layout';

const ROW_HEIGHT = 28;
const RADIUS = 9;

export function TrieFigure({ traces, alphabet }: { traces: TrieTrace[]; alphabet: string[] }): VNode {
  // Open on the longest replay that is shown whole.
  const lengths = traces.map(({ steps, skipped }) => (skipped > 0 ? 0 : steps.length));
  const [trace, choice] = useChoice(
    'Sample',
    traces,
    ({ symbol, steps, skipped }, index) =>
      `${index + 1}: symbol ${alphabet[symbol]}, after ${counted(steps.length + skipped, 'draw')}`,
    lengths.indexOf(Math.max(...lengths)),
  );
  // A step that prunes is shown twice: grown, and then pruned.
  const frames = trace.steps.flatMap((step) =>
    (step.combined.some(({ pruned }) => pruned) ? [false, true] : [false]).map((pruned) => ({
      step,
      pruned,
    })),
  );
  const playback = usePlayback(frames.length, [0, 1, frames.findIndex(({ pruned }) => pruned)]);
  const { step, pruned } = frames[playback.frame];
  const rows = Math.max(
    ...trace.steps.flatMap(({ rule, combined }) => [layOutTree(rule).rows, layOutTree(combined).rows]),
  );
  return (
    <Figure
      title="The trie, growing and pruned"
      caption="A real sample of this run. There are infinitely many pasts, so those with the same outcome share a leaf. Each branch to the right reads further into the past, and a leaf holds the symbol that results."
      choices={choice}
      legend={[
        { label: 'depends on older symbols', colour: MUTED, shape: 'ring' },
        { label: 'pruned', colour: FAINT, shape: 'line', dash: '3 3' },
      ]}
      footer={
        <Player playback={playback} position={`time ${signed(step.time)}${pruned ? ', pruned' : ''}`}>
          {playback.frame === playback.last ? verdict(trace, alphabet) : narrate(step, pruned)}
        </Player>
      }
    >
      <Multiples
        items={[
          {
            label: `Symbol at time ${signed(step.time)}, for u = ${drawLabel(step.u)}`,
            drawing: <Trie nodes={step.rule} alphabet={alphabet} rows={rows} pruned />,
          },
          {
            label: 'Symbol at time 0, from all draws so far',
            drawing: <Trie nodes={step.combined} alphabet={alphabet} rows={rows} pruned={pruned} />,
          },
        ]}
        narrowest={280}
      />
    </Figure>
  );
}

function narrate({ time, u }: TrieStep, pruned: boolean): ComponentChildren {
  if (pruned) {
    return (
      <>
        <strong>Prune.</strong> Where all the branches of a node give the same symbol, the older past does not
        matter, and the node becomes a leaf.
      </>
    );
  }
  return (
    <>
      <strong>Time {signed(time)}.</strong> The draw u = {drawLabel(u)} gives the symbol at that time for each
      past before it.{' '}
      {time === 0
        ? 'It depends on that past, so go back one step.'
        : 'Feeding it into the later draws gives the symbol at time 0 for each of those pasts.'}
    </>
  );
}

function verdict({ symbol, skipped }: TrieTrace, alphabet: string[]): ComponentChildren {
  return (
    <>
      <strong>
        {skipped > 0 ? `After ${counted(skipped, 'more draw')}, not shown, only` : 'Only'} the root is left:
        every past gives symbol {alphabet[symbol]} at time 0.
      </strong>{' '}
      So does the past of a source that has run for ever, which makes it an exact sample.
    </>
  );
}

interface TrieProps {
  nodes: TrieNode[];
  alphabet: string[];
  /** Of the tallest trie of the replay, so that the page stays still. */
  rows: number;
  /** Whether pruning has happened yet. */
  pruned: boolean;
}

function Trie({ nodes, alphabet, rows, pruned }: TrieProps): VNode {
  const width = useContext(WidthContext);
  const layout = layOutTree(nodes);
  const longest = Math.max(...nodes.map(({ edge = '' }) => edge.length));
  const step = Math.min(44 + longest * CHARACTER_WIDTH, (width - 4 * RADIUS) / Math.max(1, layout.depth));
  const point = (node: number): { x: number; y: number } => ({
    x: RADIUS + 1 + layout.places[node].depth * step,
    y: (layout.places[node].row + (rows - layout.rows + 1) / 2) * ROW_HEIGHT,
  });
  const gone = (node: TrieNode): boolean => pruned && node.pruned === true;
  return (
    <svg
      role="img"
      aria-label={`A trie with ${counted(layout.rows, 'leaf', 'leaves')}`}
      width={width}
      height={rows * ROW_HEIGHT}
      text-anchor="middle"
    >
      {nodes.map(
        (node, index) =>
          node.parent !== undefined && (
            <path
              key={index}
              d={branch(point(node.parent), point(index))}
              fill="none"
              stroke={gone(node) ? FAINT : MUTED}
              stroke-dasharray={gone(node) ? '3 3' : undefined}
            />
          ),
      )}
      {nodes.map((node, index) => {
        const { x, y } = point(index);
        const label = pruned || layout.places[index].isLeaf ? node.label : undefined;
        return (
          <g key={index} opacity={gone(node) ? 0.4 : undefined} fill={INK}>
            <title>
              {[node.edge, label === undefined ? 'undecided' : `gives ${alphabet[label]}`]
                .filter(Boolean)
                .join(': ')}
            </title>
            {node.edge !== undefined && (
              <text x={x - step / 2} y={y - 4} font-size="10">
                {clip(node.edge, Math.max(2, Math.floor((step - 2 * RADIUS) / CHARACTER_WIDTH)))}
              </text>
            )}
            <circle
              cx={x}
              cy={y}
              r={label === undefined ? 4.5 : RADIUS}
              fill={label === undefined ? PAPER : symbolColour(label)}
              stroke={MUTED}
            />
            <text x={x} y={y + 4} font-weight="600">
              {label !== undefined && [...alphabet[label]].slice(0, 2).join('')}
            </text>
            {node.cut && (
              <text x={x + RADIUS + 6} y={y + 2}>
                …
              </text>
            )}
          </g>
        );
      })}
    </svg>
  );
}
