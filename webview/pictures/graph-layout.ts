import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from '@dagrejs/dagre';
import { extent } from '../drawing/axes';
import { bearing, type Point, polar } from '../drawing/geometry';

export interface Size {
  width: number;
  height: number;
}

export interface Link {
  from: number;
  to: number;
}

export interface GraphLayout {
  /** Each node's centre, and the direction in which there is room for its self-loop. */
  nodes: (Point & { outward: number })[];
  /** For each link that is no self-loop: the points it passes between its ends, and where its label goes. */
  routes: ({ via: Point[]; label: Point } | undefined)[];
  box: Point & Size;
}

/** How far a self-loop and its label reach from their node. */
export const LOOP_REACH = 38;
const LABEL = { width: 34, height: 14 };

/** Layers where the graph is sparse, across the page if they fit and else down it; a ring where it is dense. */
export function layOutGraph(sizes: Size[], links: Link[], labelled: boolean, width: number): GraphLayout {
  const moves = links.filter(({ from, to }) => from !== to).length;
  if (sizes.length > 2 && (moves > 4 * sizes.length || moves > (sizes.length * (sizes.length - 1)) / 1.4)) {
    return ring(sizes, links);
  }
  const across = layers(sizes, links, labelled, 'LR');
  if (0.85 * across.box.width <= width) return across;
  const down = layers(sizes, links, labelled, 'TB');
  return down.box.width < across.box.width ? down : across;
}

function layers(sizes: Size[], links: Link[], labelled: boolean, rankdir: 'LR' | 'TB'): GraphLayout {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  const looped = links.some(({ from, to }) => from === to);
  graph.setGraph({
    rankdir,
    nodesep: looped ? LOOP_REACH + 16 : 24,
    edgesep: 16,
    ranksep: labelled ? 44 : 56,
  });
  sizes.forEach((size, node) => graph.setNode(String(node), { ...size }));
  for (const { from, to } of links) {
    if (from !== to) graph.setEdge(String(from), String(to), labelled ? { ...LABEL, labelpos: 'c' } : {});
  }
  layout(graph);
  const nodes = sizes.map((_, node) => {
    const { x = 0, y = 0 } = graph.node(String(node));
    return { x, y, outward: rankdir === 'LR' ? -Math.PI / 2 : 0 };
  });
  const routes = links.map(({ from, to }) => {
    if (from === to) return undefined;
    const { points = [], x = 0, y = 0 } = graph.edge(String(from), String(to));
    return { via: points.slice(1, -1), label: { x, y } };
  });
  return boxed(sizes, links, nodes, routes);
}

function ring(sizes: Size[], links: Link[]): GraphLayout {
  const widest = Math.max(...sizes.map(({ width }) => width));
  const radius = Math.max(
    84,
    (widest + (sizes.length > 6 ? 14 : 90)) / (2 * Math.sin(Math.PI / sizes.length)),
  );
  const nodes = sizes.map((_, node) => {
    const outward = 2 * Math.PI * (node / sizes.length - 0.25);
    return { ...polar({ x: 0, y: 0 }, outward, radius), outward };
  });
  const routes = links.map(({ from, to }) => {
    if (from === to) return undefined;
    const [start, end] = [nodes[from], nodes[to]];
    const angle = bearing(start, end);
    // Short of the middle, where the diagonals of the ring would stack their labels.
    const along = polar(start, angle, 0.45 * Math.hypot(end.x - start.x, end.y - start.y));
    const bend = polar(along, angle - Math.PI / 2, 14);
    return { via: [bend], label: bend };
  });
  return boxed(sizes, links, nodes, routes);
}

function boxed(
  sizes: Size[],
  links: Link[],
  nodes: GraphLayout['nodes'],
  routes: GraphLayout['routes'],
): GraphLayout {
  const loopEnd = ({ from }: Link): Point =>
    polar(rim(nodes[from], sizes[from], nodes[from].outward), nodes[from].outward, LOOP_REACH - 6);
  const parts = [
    ...nodes.map((node, i) => ({ ...node, ...sizes[i] })),
    ...routes.flatMap((route, i) => route?.via ?? loopEnd(links[i])).map((point) => ({ ...point, ...LABEL })),
  ];
  const [left, right] = extent(parts.flatMap(({ x, width }) => [x - width / 2 - 6, x + width / 2 + 6]));
  const [top, bottom] = extent(parts.flatMap(({ y, height }) => [y - height / 2 - 6, y + height / 2 + 6]));
  return { nodes, routes, box: { x: left, y: top, width: right - left, height: bottom - top } };
}

/** Where a ray from its centre leaves a node, which is a rectangle with semicircular ends. */
export function rim(centre: Point, { width, height }: Size, angle: number): Point {
  const radius = height / 2;
  const straight = width / 2 - radius;
  const [cos, sin] = [Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle))];
  const distance =
    radius * cos < straight * sin
      ? radius / sin
      : straight * cos + Math.sqrt(radius ** 2 - (straight * sin) ** 2);
  return polar(centre, angle, distance);
}
