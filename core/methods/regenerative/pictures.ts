import { forPicture, type Series } from '../../report/pictures';
import type { RegenerationPictures } from '../../report/regenerative';
import type { Bounded } from '../../statistics/bounds';
import { shorten } from '../../text';

export const PREVIEW_STEPS = 400;
export const MOST_DRAWN = 4;
/** A point is taken each time the steps have grown by this factor. */
const GROWTH = 1.1;

export function pathPicture(visited: { name: string; holding: number }[]): RegenerationPictures['path'] {
  const holding = new Map(visited.map((visit) => [visit.name, visit.holding]));
  const names = [...holding.keys()];
  return {
    states: names.map(shorten),
    holding: [...holding.values()].map(forPicture),
    visits: visited.map(({ name }) => names.indexOf(name)),
  };
}

/** Follows some estimates as the path grows. */
export class Convergence {
  private readonly points: { steps: number; estimates: Bounded[] }[] = [];

  constructor(
    private readonly names: string[],
    private readonly estimate: (index: number) => Bounded,
  ) {}

  note(steps: number): void {
    if (steps < GROWTH * (this.points.at(-1)?.steps ?? 0)) return;
    this.points.push({ steps, estimates: this.names.slice(0, MOST_DRAWN).map((_, i) => this.estimate(i)) });
  }

  /** Values keep their digits, since a tight estimate moves only in the last few. */
  series(): Series[] {
    return this.names.slice(0, MOST_DRAWN).map((name, i) => {
      const points = this.points.filter(({ estimates }) =>
        Number.isFinite(estimates[i].high - estimates[i].low),
      );
      const [y, low, high] = (['value', 'low', 'high'] as const).map((part) =>
        points.map(({ estimates }) => estimates[i][part]),
      );
      return { name, x: points.map(({ steps }) => steps), y, low, high };
    });
  }
}
