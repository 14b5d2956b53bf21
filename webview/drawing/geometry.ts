export interface Point {
  x: number;
  y: number;
}

export function polar(centre: Point, angle: number, radius: number): Point {
  return { x: centre.x + radius * Math.cos(angle), y: centre.y + radius * Math.sin(angle) };
}

export function bearing(from: Point, to: Point): number {
  return Math.atan2(to.y - from.y, to.x - from.x);
}

/** As a path writes it. */
export function at({ x, y }: Point): string {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}

/** A smooth path through every point (Catmull–Rom). */
export function curveThrough(points: Point[]): string {
  const handle = (i: number, sign: number): Point => {
    const before = points[Math.max(0, i - 1)];
    const after = points[Math.min(points.length - 1, i + 1)];
    // No longer than a third of its own segment, or a short one beside a long one would loop.
    const other = points[i + sign];
    const reach = Math.hypot(other.x - points[i].x, other.y - points[i].y) / 3;
    return polar(points[i], bearing(before, after), sign * reach);
  };
  const segments = points
    .slice(1)
    .map((point, i) => `C${at(handle(i, 1))} ${at(handle(i + 1, -1))} ${at(point)}`);
  return `M${at(points[0])}${segments.join('')}`;
}

/** A filled triangle with its point at `tip`. */
export function arrowhead(tip: Point, angle: number, length = 8): string {
  return `M${at(tip)}L${at(polar(tip, angle + 2.75, length))}L${at(polar(tip, angle - 2.75, length))}z`;
}
