/** Replays the first runs for what the tallies cannot show: their steps, and their autocorrelation. */
import { forPicture, type Series } from '../../report/pictures';
import type { PathPicture, SimulationPictures } from '../../report/simulate';
import { around, type Span } from '../../statistics/bounds';
import { autocovariances, spectralDensity } from '../../statistics/correlogram';
import { histogramOf } from '../../statistics/histogram';
import { shorten } from '../../text';
import type { TaskControl } from '../method';
import { roundish } from '../paths/sizes';
import { drawnObservables, type Job } from './job';
import { goalAt } from './layout';
import { runKey } from './run-key';
import type { Walker } from './walkers/walker';
import { findWell, type Well } from './wells';

export interface Probe {
  pictures: Pick<SimulationPictures, 'states' | 'rewards' | 'paths' | 'occupancy'>;
  autocorrelation: Series[];
  spectrum: Series[];
  /** Of each observable's samples; empty if there were too few. */
  variances: number[];
  well?: Well;
}

const PATHS = 4;
const PATH_STEPS = 300;
const SAMPLES = 2 ** 15;
const FEWEST_SAMPLES = 100;
const LAGS = 100;
const FREQUENCIES = 128;
/** The spacing of samples grows by this factor until the correlation dies out within `LAGS`. */
const THINNING = 8;
/** Whatever its law, a value lies this close to its mean 15 times in 16. */
const USUAL_DEVIATIONS = 4;

export function probe(job: Job, walker: Walker, control: TaskControl): Probe {
  const drawn = drawnObservables(job);
  const pictures: Probe['pictures'] = {
    rewards: drawn.map((i) => job.observables[i].name),
    ...replayPaths(job, walker, drawn),
    occupancy: [],
  };
  const found: Probe = { pictures, autocorrelation: [], spectrum: [], variances: [] };
  if (job.hasTarget) return found;
  const usual = new Map<number, Span>();
  for (const [i, { samples, spacing, covariances }] of sampleSeries(job, walker, drawn, control).entries()) {
    found.variances.push(covariances[0]);
    if (!(covariances[0] > 0 && covariances[0] < Infinity)) continue;
    if (diesOut(covariances)) {
      const mean = samples.reduce((sum, value) => sum + value) / samples.length;
      usual.set(i, around(mean, USUAL_DEVIATIONS * Math.sqrt(covariances[0])));
    }
    const { name } = job.observables[i];
    const series = (length: number, x: (at: number) => number, y: (at: number) => number): Series => ({
      name,
      x: Array.from({ length }, (_, at) => forPicture(x(at))),
      y: Array.from({ length }, (_, at) => forPicture(y(at))),
    });
    const frequency = (at: number): number => at / (2 * FREQUENCIES);
    pictures.occupancy.push({ name, histogram: histogramOf(samples) });
    found.autocorrelation.push(
      series(
        covariances.length,
        (lag) => lag * spacing,
        (lag) => covariances[lag] / covariances[0],
      ),
    );
    found.spectrum.push(
      series(
        FREQUENCIES + 1,
        (at) => frequency(at) / spacing,
        (at) => spectralDensity(covariances, frequency(at)) * spacing,
      ),
    );
  }
  return { ...found, well: findWell(job, walker, usual, control) };
}

function diesOut(covariances: Float64Array): boolean {
  return covariances.some((covariance) => covariance < 0.05 * covariances[0]);
}

function replayPaths(
  job: Job,
  walker: Walker,
  drawn: number[],
): Pick<SimulationPictures, 'states' | 'paths'> {
  const [lane] = walker.lanes;
  const goal = goalAt(job.layout, job.layout.length, false);
  const mostSteps = Math.min(PATH_STEPS, walker.stepsPerSlice);
  const names = new Map<number, string>();
  const paths = Array.from({ length: Math.min(PATHS, job.layout.runs) }, (_, run): PathPicture => {
    const path = { time: [] as number[], state: [] as number[], rewards: drawn.map((): number[] => []) };
    lane.start(runKey(job.key, run));
    for (let isOver = false, last = -1; !isOver && path.time.length <= mostSteps; last = lane.time) {
      if (last >= 0) isOver = walker.advance(1, goal, 1);
      if (lane.time === last) continue;
      const [state, values] = [lane.state(), lane.values()];
      path.time.push(Number(lane.time.toPrecision(9)));
      path.rewards.forEach((list, i) => list.push(forPicture(values[i])));
      if (state === undefined) continue;
      path.state.push(state);
      if (!names.has(state)) names.set(state, shorten(lane.stateName()));
    }
    return path;
  });
  if (names.size === 0) return { paths: paths.map(({ time, rewards }) => ({ time, rewards })) };
  const visited = [...names].sort(([a], [b]) => a - b);
  const positions = new Map(visited.map(([state], position) => [state, position]));
  return {
    states: visited.map(([, name]) => name),
    paths: paths.map((path) => ({ ...path, state: path.state?.map((state) => positions.get(state) ?? 0) })),
  };
}

interface Sampled {
  samples: Float64Array;
  spacing: number;
  covariances: Float64Array;
}

/** Follows the first run, past its end if it is short, for a fraction of the work of all runs. */
function sampleSeries(job: Job, walker: Walker, drawn: number[], control: TaskControl): Sampled[] {
  const { layout } = job;
  const [lane] = walker.lanes;
  const allSteps = layout.stepsPerRun * Math.min(layout.runs, 1e3);
  const mostSteps = Math.ceil(Math.min(allSteps, Math.max(allSteps / 8, 8 * walker.stepsPerSlice)));
  let stepsAtCheck = 0;
  const reach = (steps: number, time: number): boolean => {
    for (let hasArrived = false; !hasArrived;) {
      hasArrived = walker.advance(1, { steps, time, counted: false }, walker.stepsPerSlice);
      if (lane.steps < stepsAtCheck + walker.stepsPerSlice) continue;
      stepsAtCheck = lane.steps;
      if (control.shouldStop(lane.steps / mostSteps)) return false;
    }
    return true;
  };

  lane.start(runKey(job.key, 0));
  const burnIn = goalAt(layout, layout.burnIn, false);
  const chosen: Sampled[] = [];
  if (!reach(Math.min(burnIn.steps, Math.floor(mostSteps / 2)), burnIn.time)) return chosen;
  const isSettled = (i: number): boolean => i in chosen && diesOut(chosen[i].covariances);
  let spacing = job.isDiscrete ? 1 : roundish(0.5 / layout.stepsPerTime);
  for (let count = SAMPLES; count === SAMPLES && !drawn.every(isSettled); spacing *= THINNING) {
    const series = drawn.map(() => new Float64Array(SAMPLES));
    const start = lane.time;
    const stepsBefore = lane.steps;
    for (count = 0; count < SAMPLES && lane.steps < mostSteps && !lane.ending; count++) {
      const values = lane.values();
      for (let i = 0; i < series.length; i++) series[i][count] = values[i];
      if (!reach(mostSteps, start + (count + 1) * spacing)) return chosen;
    }
    if (count < FEWEST_SAMPLES || lane.steps === stepsBefore) break;
    for (const i of drawn.filter((index) => !isSettled(index))) {
      const samples = series[i].subarray(0, count);
      chosen[i] = { samples, spacing, covariances: autocovariances(samples, Math.min(LAGS, count >> 3)) };
    }
  }
  return chosen;
}
