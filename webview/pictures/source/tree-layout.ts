interface TreeLayout {
  /** For each node: its distance from the root, and its row, which for a parent is amid its children's. */
  places: { depth: number; row: number; isLeaf: boolean }[];
  depth: number;
  rows: number;
}

/** A row for each leaf. Parents must come before their children, and the root first. */
export function layOutTree(nodes: readonly { parent?: number }[]): TreeLayout {
  const children = nodes.map((): number[] => []);
  nodes.forEach(({ parent }, node) => parent !== undefined && children[parent].push(node));
  const places: TreeLayout['places'] = [];
  let rows = 0;
  const place = (node: number, depth: number): number => {
    const below = children[node].map((child) => place(child, depth + 1));
    const row = below.length > 0 ? (below[0] + below[below.length - 1]) / 2 : rows++;
    places[node] = { depth, row, isLeaf: below.length === 0 };
    return row;
  };
  place(0, 0);
  return { places, rows, depth: Math.max(...places.map(({ depth }) => depth)) };
}

/** From a parent, down or up to its child's row and then along it. */
export function branch(from: { x: number; y: number }, to: { x: number; y: number }): string {
  const bend = Math.min(8, to.x - from.x, Math.abs(to.y - from.y));
  return `M${from.x} ${from.y}V${to.y - Math.sign(to.y - from.y) * bend}Q${from.x} ${to.y} ${from.x + bend} ${to.y}H${to.x}`;
}
