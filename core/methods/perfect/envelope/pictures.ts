import type { EventSystem } from '../../../model/event-system';
import type { Variable } from '../../../model/program';
import type { Closing } from '../../../report/envelope';
import { type Configuration, configurationOf, forPicture } from '../../../report/pictures';
import { type Drawable, drawablesOf } from '../../simulate/walkers/configurations';
import type { Cover } from './cover';

export interface EnvelopeTrace {
  closing?: Closing;
  sample: Configuration[];
}

type Bounds = ReturnType<Cover['bounds']>;

const LOOKS = 96;
const MOST_CURVES = 8;
/** Characters for all the frames of a run, and for all its sampled configurations. */
const FRAME_ROOM = 110_000;
const SAMPLE_ROOM = 66_000;
const FEWEST_FRAMES = 12;
const MOST_SAMPLES = 6;

export function samplesToShow(system: EventSystem): number {
  const cells = drawablesOf(system).reduce((sum, { variable }) => sum + variable.cellCount, 0);
  return cells === 0 ? 1 : Math.max(1, Math.min(MOST_SAMPLES, Math.floor(SAMPLE_ROOM / cells)));
}

export function configurationsOf(system: EventSystem, bounds: Bounds): Configuration[] {
  const arrays = drawablesOf(system);
  return arrays.map((array) => pictureOf(array, bounds, SAMPLE_ROOM / arrays.length));
}

function pictureOf({ variable, view }: Drawable, { low, high }: Bounds, room: number): Configuration {
  const valueAt = (cell: number): number | undefined => (low[cell] === high[cell] ? low[cell] : undefined);
  return configurationOf(variable, view, valueAt, Math.floor(Math.sqrt(room)));
}

/** Watches one attempt at a sample, at even intervals. */
export class ClosingRecorder {
  closing: Closing = { times: [], undecided: [], bounds: [], frames: [] };
  private horizon = 0;
  private nextLook = 0;

  private readonly variables: readonly Variable[];
  private readonly largest?: Drawable;

  constructor(system: EventSystem) {
    this.variables = system.variables;
    [this.largest] = drawablesOf(system);
  }

  start(cover: Cover, horizon: number): void {
    const bounds = this.variables
      .slice(0, MOST_CURVES)
      .map(({ name, shape }) => ({ name, isMean: shape.length > 0, low: [], high: [] }));
    this.closing = { times: [], undecided: [], bounds, frames: [] };
    this.horizon = horizon;
    this.nextLook = 0;
    this.look(cover);
  }

  stepsToNext(cover: Cover): number {
    return this.nextLook - cover.time;
  }

  look(cover: Cover): void {
    if (cover.time < this.nextLook) return;
    const { closing, horizon, variables, largest } = this;
    const time = cover.time - horizon;
    const bounds = cover.bounds();
    const { low, high } = bounds;
    const look = closing.times.push(time) - 1;
    const looks = Math.min(LOOKS, horizon);
    this.nextLook = Math.round(((look + 1) * horizon) / looks);

    let open = 0;
    for (let cell = 0; cell < low.length; cell++) if (low[cell] !== high[cell]) open++;
    closing.undecided.push(forPicture(open / low.length));
    if (cover.size === 1) closing.closedAt ??= time;
    closing.bounds.forEach((curve, i) => {
      curve.low.push(meanOf(variables[i], low));
      curve.high.push(meanOf(variables[i], high));
    });

    if (!largest) return;
    const room = Math.min(largest.variable.cellCount, FRAME_ROOM / (FEWEST_FRAMES + 1));
    const looksPerFrame = Math.ceil(looks / Math.min(LOOKS / 2, FRAME_ROOM / room - 1));
    if (look % looksPerFrame === 0 || time === 0)
      closing.frames.push({
        time,
        configuration: pictureOf(largest, bounds, FRAME_ROOM / (FEWEST_FRAMES + 1)),
      });
  }
}

function meanOf({ offset, cellCount }: Variable, cells: Int32Array): number {
  let sum = 0;
  for (let cell = offset; cell < offset + cellCount; cell++) sum += cells[cell];
  return forPicture(sum / Math.max(1, cellCount));
}
