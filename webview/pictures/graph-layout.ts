import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from '@dagrejs/dagre';
import { extent } from '../drawing/axes';
import { bearing, type Point, polar } from '../drawing/geometry';

export interface Size {
  width: number;
  height: number;
}

interface Link {
  from: number;
  to: number;
}

interface GraphLayout {
  /** Each node's centre, and the direction in which there is room for its self-loop. */
  nodes: (Point & { outward: number })[];
  /** For each link that is no self-loop: the points it passes between its ends, and where its label goes. */
  routes: ({ via: Point[]; label: Point } | undefined)[];
  box: Point & Size;
}

/** How far a self-loop and its label reach from their node. */
export const LOOP_REACH = 38;
const LABEL = { width: 42, height: 14 };

/** Taller than this, a graph is no longer seen at a glance. */
const TALLEST = 760;
const LEGIBLE_SCALE = 0.85;

/** Layers across the page, layers down it, or a ring: the first that fits. A dense graph is always a ring. */
export function layOutGraph(sizes: Size[], links: Link[], labelled: boolean, width: number): GraphLayout {
  const count = sizes.length;
  const moves = links.filter(({ from, to }) => from !== to).length;
  if (count > 2 && moves > Math.min(5 * count, 0.7 * count * (count - 1))) return ring(sizes, links);
  const fit = ({ box }: GraphLayout): number => Math.min(width / box.width, TALLEST / box.height);
  const tried = [];
  for (const direction of ['LR', 'TB', undefined] as const) {
    const candidate = direction ? layers(sizes, links, labelled, direction) : ring(sizes, links);
    if (fit(candidate) >= LEGIBLE_SCALE) return candidate;
    tried.push(candidate);
  }
  return tried.reduce((best, candidate) => (fit(candidate) > fit(best) ? candidate : best));
}

function layers(sizes: Size[], links: Link[], labelled: boolean, rankdir: 'LR' | 'TB'): GraphLayout {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  const looped = links.some(({ from, to }) => from === to);
  graph.setGraph({
    rankdir,
    nodesep: looped ? LOOP_REACH + 16 : 14,
    edgesep: labelled ? 16 : 2,
    ranksep: labelled ? 44 : 64,
  });
  sizes.forEach((size, node) => graph.setNode(String(node), { ...size }));
  // Left to break the cycles itself, dagre would string a reversible chain out into one long line.
  const rank = searchOrder(sizes.length, links);
  const edges = links.map(({ from, to }) => {
    const backward = rank[to] < rank[from];
    const [v, w] = backward ? [to, from] : [from, to];
    // With no labels to keep apart, the two directions share one route.
    return { backward, edge: { v: String(v), w: String(w), name: String(labelled && backward) } };
  });
  for (const { edge } of edges) {
    if (edge.v !== edge.w) graph.setEdge(edge, labelled ? { ...LABEL, labelpos: 'c' } : {});
  }
  layout(graph);
  const nodes = sizes.map((_, node) => {
    const { x = 0, y = 0 } = graph.node(String(node));
    return { x, y, outward: rankdir === 'LR' ? -Math.PI / 2 : 0 };
  });
  const routes = edges.map(({ backward, edge }) => {
    if (edge.v === edge.w) return undefined;
    const { points = [], x = 0, y = 0 } = graph.edge(edge);
    const via = !labelled && points.length === 3 ? [] : points.slice(1, -1);
    return { via: backward ? via.reverse() : via, label: { x, y } };
  });
  return boxed(sizes, links, nodes, routes);
}

/** Each node's place in a breadth-first search from the first. */
function searchOrder(count: number, links: Link[]): number[] {
  const order = new Set<number>();
  for (let root = 0; root < count; root++) {
    const reached = new Set([root]);
    for (const node of reached) {
      order.add(node);
      for (const { from, to } of links) if (from === node && !order.has(to)) reached.add(to);
    }
  }
  const rank: number[] = [];
  [...order].forEach((node, place) => (rank[node] = place));
  return rank;
}

function ring(sizes: Size[], links: Link[]): GraphLayout {
  const widest = Math.max(...sizes.map(({ width }) => width));
  const radius = Math.max(
    84,
    (widest + (sizes.length > 6 ? 34 : 110)) / (2 * Math.sin(Math.PI / Math.max(2, sizes.length))),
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
    const along = polar(
      start,
      angle,
      (sizes.length > 3 ? 0.42 : 0.5) * Math.hypot(end.x - start.x, end.y - start.y),
    );
    const bend = polar(along, angle - Math.PI / 2, sizes.length > 6 ? 8 : 24);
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
