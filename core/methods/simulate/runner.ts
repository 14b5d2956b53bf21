/** Simulates a task's runs, a round of lanes at a time, and tallies them. */
import { forPicture, type Series } from '../../report/pictures';
import { addToSummary } from '../../statistics/bounded-mean';
import { addToBins } from '../../statistics/histogram';
import { addBatch, type Ratios } from '../../statistics/ratios';
import type { TaskControl } from '../method';
import { drawnObservables, type Job } from './job';
import { goalAt } from './layout';
import { runKey } from './run-key';
import { addToGroups, emptyTally, PHASES, type Tally } from './tally';
import type { Lane, Walker } from './walkers/walker';

export interface RunsPart {
  firstRun: number;
  tally: Tally;
  /** Of each completed run, where the states are listed. */
  finalStates: Uint32Array;
}

const OVERVIEW_POINTS = 256;
/** What starting and tallying a run costs, in steps. */
const RUN_OVERHEAD = 100;

/** A stretch of one lane's path that is being added up. */
class Stretch {
  time = 0;
  readonly totals: Float64Array;

  constructor(columns: number) {
    this.totals = new Float64Array(columns);
  }

  add(totals: Float64Array, time: number): void {
    this.time += time;
    for (let i = 0; i < totals.length; i++) this.totals[i] += totals[i];
  }

  /** Counts it as a batch, passes it on to the stretch that holds it, and starts afresh. */
  close(ratios: Ratios, outer?: Stretch): void {
    addBatch(ratios, this.totals, this.time);
    outer?.add(this.totals, this.time);
    this.time = 0;
    this.totals.fill(0);
  }
}

interface Track {
  lane: Lane;
  /** The lane's time when its integrals were last collected. */
  mark: number;
  slice: Stretch;
  batch: Stretch;
  run: Stretch;
  /** The time that the lane's occupancy covers. */
  occupied: number;
}

export class RunsTask {
  private readonly tally: Tally;
  private readonly finalStates: number[] = [];
  private readonly tracks: Track[];
  private readonly endRun: number;
  private readonly key = new Uint32Array(8);
  private run: number;
  private stepsUnchecked = 0;
  private isStopped = false;

  constructor(
    private readonly job: Job,
    private readonly walker: Walker,
    private readonly firstRun: number,
    private readonly control: TaskControl,
  ) {
    const columns = job.observables.length;
    this.tally = emptyTally(columns, job.states, job.isDiscrete);
    this.run = firstRun;
    this.endRun = Math.min(job.layout.runs, firstRun + job.layout.runsPerTask);
    this.tracks = walker.lanes.map((lane) => {
      lane.integrals.fill(0);
      lane.occupancy.fill(0);
      const [slice, batch, run] = Array.from({ length: 3 }, () => new Stretch(columns));
      return { lane, mark: 0, slice, batch, run, occupied: 0 };
    });
  }

  perform(): RunsPart {
    const { tracks, tally } = this;
    for (; this.run < this.endRun && !this.isStopped; this.run += tracks.length) {
      const left = this.endRun - this.run;
      this.round(left < tracks.length ? tracks.slice(0, left) : tracks);
    }
    for (const track of tracks) this.closeOccupancy(track);
    return this.part(tally);
  }

  private part(tally: Tally): RunsPart {
    return { firstRun: this.firstRun, tally, finalStates: Uint32Array.from(this.finalStates) };
  }

  /** The batches that are complete, with the steps of the runs in progress. */
  private partSoFar(tracks: Track[]): RunsPart {
    const steps = tracks.reduce((sum, { lane }) => sum + lane.steps, this.tally.steps);
    return this.part({ ...this.tally, steps });
  }

  private round(tracks: Track[]): void {
    const { tally, job } = this;
    const { length, burnIn, unit, batchesPerRun, slicesPerBatch } = job.layout;
    tracks.forEach(({ lane }, i) => lane.start(runKey(job.key, this.run + i, this.key)));
    if (burnIn > 0) this.reach(tracks, burnIn, false);
    for (const track of tracks) track.mark = track.lane.time;

    const slices = batchesPerRun * slicesPerBatch;
    const overview = this.run === 0 && !job.hasTarget ? this.emptyOverview() : undefined;
    const piecesPerSlice = overview ? Math.ceil(OVERVIEW_POINTS / slices) : 1;
    const pieces = slices * piecesPerSlice;
    for (let slice = 0, piece = 1; slice < slices && !this.isStopped; slice++) {
      for (; piece <= (slice + 1) * piecesPerSlice && !this.isStopped; piece++) {
        const position = piece === pieces ? length : burnIn + ((length - burnIn) * piece) / pieces;
        this.reach(tracks, unit === 'steps' ? Math.floor(position) : position, true);
        if (overview) extendOverview(overview, tracks[0]);
        for (const track of tracks) collect(track);
      }
      for (let i = 0; i < tracks.length; i++) this.closeSlice(tracks[i], this.run + i, slice);
    }
    if (this.run === 0)
      tally.first = { overview: overview ?? [], configurations: tracks[0].lane.configurations() };
    for (const track of tracks) {
      tally.steps += track.lane.steps;
      if (!this.isStopped) this.countCompleted(track);
      else if (!track.lane.ending) addToSummary(tally.interrupted, track.lane.time);
      track.run.close(tally.byRun);
    }
  }

  private closeSlice(track: Track, run: number, slice: number): void {
    const { tally } = this;
    const { batchesPerRun, slicesPerBatch } = this.job.layout;
    this.countExtremes(track.slice);
    track.slice.close(
      tally.byPhase[Math.floor((slice * PHASES) / (batchesPerRun * slicesPerBatch))],
      track.batch,
    );
    if ((slice + 1) % slicesPerBatch !== 0 && !this.isStopped) return;
    addToGroups(
      tally,
      run * batchesPerRun + Math.floor(slice / slicesPerBatch),
      track.batch.totals,
      track.batch.time,
    );
    track.batch.close(tally.byBatch, track.run);
    if (batchesPerRun > 1) this.closeOccupancy(track);
  }

  private reach(tracks: Track[], position: number, counted: boolean): void {
    const { walker, job } = this;
    const goal = goalAt(job.layout, position, counted);
    const budget = Math.ceil(walker.stepsPerSlice / tracks.length);
    for (let hasArrived = false; !hasArrived && !this.isStopped;) {
      for (const { lane } of tracks) this.stepsUnchecked += RUN_OVERHEAD - lane.steps;
      hasArrived = walker.advance(tracks.length, goal, budget);
      for (const { lane } of tracks) this.stepsUnchecked += lane.steps;
      if (this.stepsUnchecked < walker.stepsPerSlice) continue;
      this.stepsUnchecked = 0;
      const { steps, time } = tracks[0].lane;
      const share = (job.layout.unit === 'steps' ? steps : time) / job.layout.length;
      const runsDone = this.run - this.firstRun + share * tracks.length;
      this.isStopped = this.control.shouldStop(runsDone / (this.endRun - this.firstRun));
      if (job.layout.batchesPerRun > 1) this.control.offer?.(() => this.partSoFar(tracks));
    }
  }

  private countExtremes({ totals, time }: Stretch): void {
    const { rises, falls } = this.tally;
    for (let i = 0; i < totals.length; i++) {
      const { low, high } = this.job.observables[i].span;
      // A slice's integral and its length are summed apart, so they may differ by rounding.
      if (totals[i] > (low + 1e-9 * Math.abs(low)) * time || low === -Infinity) rises[i]++;
      if (totals[i] < (high - 1e-9 * Math.abs(high)) * time || high === Infinity) falls[i]++;
    }
  }

  private countCompleted({ lane, run }: Track): void {
    const { tally } = this;
    tally.runs++;
    const values = lane.values();
    for (let i = 0; i < values.length; i++) {
      addToSummary(tally.accumulated[i], run.totals[i]);
      addToSummary(tally.finalValues[i], values[i]);
    }
    addToSummary(tally.duration, run.time);
    const state = lane.state();
    if (state !== undefined) this.finalStates.push(state);
    if (lane.ending) tally.endings[lane.ending]++;
    if (lane.ending !== 'hit') return;
    addToSummary(tally.hittingTime, lane.time);
    addToBins(tally.hittingBins, lane.time);
  }

  private closeOccupancy(track: Track): void {
    if (track.occupied === 0) return;
    addBatch(this.tally.occupancy, track.lane.occupancy, track.occupied);
    track.lane.occupancy.fill(0);
    track.occupied = 0;
  }

  private emptyOverview(): Series[] {
    return drawnObservables(this.job).map((i) => ({ name: this.job.observables[i].name, x: [], y: [] }));
  }
}

function collect(track: Track): void {
  const { lane } = track;
  const time = lane.time - track.mark;
  track.slice.add(lane.integrals, time);
  track.occupied += time;
  track.mark = lane.time;
  lane.integrals.fill(0);
}

function extendOverview(overview: Series[], { lane, mark }: Track): void {
  if (lane.time === mark) return;
  overview.forEach(({ x, y }, i) => {
    x.push(forPicture(mark));
    y.push(forPicture(lane.integrals[i] / (lane.time - mark)));
  });
}
