import type { VNode } from 'preact';
import { useContext, useMemo } from 'preact/hooks';
import type { StateGraph, StateNode } from '../../core/report/check';
import { formatNumber } from '../../core/report/format';
import { useChoice } from '../drawing/choice';
import { Figure, WidthContext } from '../drawing/figure';
import { arrowhead, at, bearing, curveThrough, type Point, polar } from '../drawing/geometry';
import { INK, MUTED, PAPER, SERIES_COUNT, seriesColour, tint } from '../drawing/palette';
import { CHARACTER_WIDTH, shortener } from '../drawing/text';
import { HostContext } from '../host';
import { layOutGraph, LOOP_REACH, rim, type Size } from './graph-layout';

/** With more edges, their values are left to tooltips. */
const MOST_LABELLED = 32;
/** With more states, a graph that fits the panel may be too small to read. */
const ALWAYS_LEGIBLE = 12;
/** Characters of a state's name, in a small graph and in a larger one. */
const NAME_LENGTH = { few: 18, many: 10 };

export function StateGraphFigure({ graph, rates }: { graph: StateGraph; rates: boolean }): VNode {
  const { send } = useContext(HostContext);
  const { nodes } = graph;
  const classes = [...new Set(nodes.flatMap(({ closedClass }) => closedClass ?? []))].sort((a, b) => a - b);
  const transient = nodes.some(({ closedClass }) => closedClass === undefined);
  const [size, choice] = useChoice('Size', nodes.length > ALWAYS_LEGIBLE ? ['fit', 'full'] : ['fit'], String);
  const value = rates ? 'rate' : 'probability';
  const caption = [
    graph.edges.length > MOST_LABELLED
      ? `Point at an arrow for its ${value}.`
      : `Each arrow shows its ${value}.`,
    nodes.some(({ probability }) => probability !== undefined) &&
      `The number in a state, and its size, give its long-run probability${nodes.some(({ closedClass = 0 }) => closedClass > 0) ? ' from the initial law' : ''}.`,
    send && nodes.some(({ range }) => range) && 'Click a state to find it in the text.',
  ];
  return (
    <Figure
      title="State graph"
      caption={caption.filter(Boolean).join(' ')}
      choices={choice}
      legend={[
        ...(classes.length > 1 || transient ? classes.slice(0, SERIES_COUNT) : []).map((index) => ({
          label: classes.length > 1 ? `closed class #${index + 1}` : 'closed class',
          colour: seriesColour(index),
          shape: 'ring' as const,
        })),
        transient && { label: 'transient', colour: MUTED, shape: 'ring', dash: '3 2' },
        nodes.some(({ initial }) => initial) && { label: 'initial state', colour: MUTED, shape: 'rings' },
      ]}
    >
      <Drawing graph={graph} numbered={classes.length > 1} fit={size === 'fit'} />
    </Figure>
  );
}

function Drawing({ graph, numbered, fit }: { graph: StateGraph; numbered: boolean; fit: boolean }): VNode {
  const width = useContext(WidthContext);
  const { nodes, edges } = graph;
  const labelled = edges.length <= MOST_LABELLED;
  const names = useMemo(() => {
    const full = nodes.map(({ state }) => state);
    return full.map(shortener(full, nodes.length > 8 ? NAME_LENGTH.many : NAME_LENGTH.few));
  }, [nodes]);
  const sizes = useMemo(() => sizesOf(nodes, names), [nodes, names]);
  const {
    box,
    nodes: places,
    routes,
  } = useMemo(() => layOutGraph(sizes, edges, labelled, width), [sizes, edges, labelled, width]);
  const scale = fit ? Math.min(1.15, width / box.width) : 1;
  const heaviest = Math.max(...edges.map(({ value }) => value));

  const arrows = edges.map(({ from, to, value }, index) => {
    const route = routes[index];
    const { outward } = places[from];
    const side = (node: number, angle: number): Point => rim(places[node], sizes[node], angle);
    const top = side(from, outward);
    const via = route?.via ?? [-0.6, 0, 0.6].map((turn) => polar(top, outward + turn, turn ? 15 : 22));
    const [first, last] = [via[0] ?? places[to], via.at(-1) ?? places[from]];
    const start = side(from, bearing(places[from], route ? first : polar(top, outward - Math.PI / 2, 7)));
    const tip = side(to, bearing(places[to], route ? last : polar(top, outward + Math.PI / 2, 7)));
    const angle = bearing(last, tip);
    return {
      line: curveThrough([start, ...via, polar(tip, angle, -5)]),
      head: arrowhead(tip, angle),
      label: route?.label ?? polar(top, outward, LOOP_REACH - 7 + 9 * Math.abs(Math.cos(outward))),
      strength: Math.sqrt(value / heaviest),
      value,
      title: `${nodes[from].state} → ${nodes[to].state}: ${formatNumber(value)}`,
    };
  });

  return (
    <svg
      role="group"
      aria-label="States and transitions"
      class={fit ? 'centred' : 'centred unbounded'}
      width={box.width * scale}
      height={box.height * scale}
      viewBox={`${at(box)} ${box.width} ${box.height}`}
    >
      {arrows.map(({ line, head, strength, title }, index) => (
        <g key={index} opacity={labelled ? 0.85 : 0.25 + 0.5 * strength}>
          <title>{title}</title>
          <path d={line} fill="none" stroke={MUTED} stroke-width={0.7 + 1.1 * strength} />
          <path d={head} fill={MUTED} />
        </g>
      ))}
      {labelled &&
        arrows.map(({ label, value }, index) => (
          <EdgeLabel key={index} centre={label} text={formatNumber(value, 3)} />
        ))}
      {nodes.map((node, index) => (
        <State
          key={index}
          node={node}
          name={names[index]}
          centre={places[index]}
          size={sizes[index]}
          numbered={numbered}
        />
      ))}
    </svg>
  );
}

/** On a patch of background, or its own arrow would pass for a decimal point. */
function EdgeLabel({ centre, text }: { centre: Point; text: string }): VNode {
  const width = 0.9 * CHARACTER_WIDTH * text.length + 2;
  return (
    <g transform={`translate(${at(centre)})`}>
      <rect x={-width / 2} y="-6" width={width} height="12" rx="4" fill={PAPER} />
      <text y="3.5" text-anchor="middle" font-size="10" fill={INK}>
        {text}
      </text>
    </g>
  );
}

function sizesOf(nodes: StateNode[], names: string[]): Size[] {
  const likeliest = Math.max(...nodes.map(({ probability = 0 }) => probability)) || 1;
  return nodes.map(({ probability = 0 }, index) => {
    const height = 38 + 24 * Math.sqrt(probability / likeliest);
    const characters = Math.max(names[index].length, 0.9 * formatNumber(probability, 3).length);
    return { height, width: Math.max(height, 1.1 * CHARACTER_WIDTH * characters + 18) };
  });
}

interface StateProps {
  node: StateNode;
  /** As far as it fits. */
  name: string;
  centre: Point;
  size: Size;
  numbered: boolean;
}

function State({ node, name, centre, size: { width, height }, numbered }: StateProps): VNode {
  const { send } = useContext(HostContext);
  const { state, closedClass, probability, initial, range } = node;
  const closed = closedClass !== undefined;
  const colour = closed ? seriesColour(closedClass) : MUTED;
  const description = [
    state,
    closed ? numbered && `closed class ${closedClass + 1}` : 'transient',
    probability !== undefined && `probability ${formatNumber(probability)}`,
  ]
    .filter(Boolean)
    .join(', ');
  const reveal = send && range && ((): void => send({ type: 'reveal', range }));
  const outline = (inset: number): Record<string, number> => ({
    x: inset - width / 2,
    y: inset - height / 2,
    width: width - 2 * inset,
    height: height - 2 * inset,
    rx: height / 2 - inset,
  });
  return (
    <g
      transform={`translate(${at(centre)})`}
      text-anchor="middle"
      role={reveal ? 'button' : 'img'}
      tabindex={reveal ? 0 : undefined}
      onClick={reveal}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' && event.key !== ' ') return;
        event.preventDefault();
        reveal?.();
      }}
    >
      <title>{description}</title>
      <rect
        {...outline(0)}
        fill={closed ? tint(colour, 0.16) : PAPER}
        stroke={colour}
        stroke-width="1.5"
        stroke-dasharray={closed ? undefined : '4 3'}
      />
      {initial && <rect {...outline(3)} fill="none" stroke={colour} />}
      <text y={probability === undefined ? 4 : -1} fill={INK} font-weight="600">
        {name}
      </text>
      {probability !== undefined && (
        <text y="11" fill={MUTED} font-size="9.5">
          {formatNumber(probability, 3)}
        </text>
      )}
      {numbered && closed && (
        <text class="halo" x={width / 2 + 2} y={height / 2 + 2} fill={INK} font-size="9.5">
          #{closedClass + 1}
        </text>
      )}
    </g>
  );
}
