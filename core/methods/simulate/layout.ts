/** How many runs there are, how long, and how they are cut into tasks, batches and slices. */
import { Refusal } from '../../diagnostics';
import { classesOf } from '../../model/classes';
import { deriveKey } from '../../random/key';
import type { MethodContext } from '../method';
import { roundish } from '../paths/sizes';
import type { SimulateOptions } from './description';
import { runKey } from './run-key';
import type { Subject } from './walkers/subject';
import type { Goal, Walker } from './walkers/walker';

export interface Layout {
  /** Infinite under `--precision`. */
  runs: number;
  /** What `length` and `burnIn` count; always steps in a DTMC. */
  unit: 'steps' | 'time';
  /** Of one run, burn-in included. */
  length: number;
  burnIn: number;
  /** Under `--until` with no length given: `length` is then the limit `runSteps`. */
  isOpenEnded: boolean;
  /** Guesses, for sizing the work. */
  stepsPerRun: number;
  stepsPerTime: number;
  lanes: number;
  runsPerTask: number;
  batchesPerRun: number;
  /** Batches are compared with their slices to see whether they are long enough. */
  slicesPerBatch: number;
}

/** From this many runs on, each is one batch, and the intervals assume nothing about mixing. */
const ENOUGH_RUNS = 16;
const BATCHES = 32;
export const SLICES_PER_BATCH = 8;
/** The work of a command with no size given, in a walker's slices of 10 ms. */
const DEFAULT_SLICES = 40;
const TRACED_STEPS = 10_000;

export function goalAt({ unit }: Layout, position: number, counted: boolean): Goal {
  return unit === 'steps'
    ? { steps: position, time: Infinity, counted }
    : { steps: Infinity, time: position, counted };
}

/**
 * The time of a run, where the estimates are about runs of that time. With few runs they are about the
 * long run, and a CTMC's steps may take any time.
 */
export function horizonOf(
  { unit, length, burnIn, isOpenEnded, batchesPerRun }: Layout,
  isDiscrete: boolean,
): number {
  return (isDiscrete || unit === 'time') && !isOpenEnded && batchesPerRun === 1 ? length - burnIn : Infinity;
}

export function checkOptions(options: SimulateOptions, isDiscrete: boolean): void {
  const { steps, time, runs, burnIn, method, until, precision, trace } = options;
  const refuseIf = (condition: boolean, message: string): void => {
    if (condition) throw new Refusal('usage', message);
  };
  refuseIf(steps !== undefined && time !== undefined, 'Give --steps or --time, not both.');
  refuseIf(
    isDiscrete && method !== undefined,
    '--method applies to a CTMC, and this model moves in steps. Leave it out.',
  );
  refuseIf(
    isDiscrete && !Number.isSafeInteger(time ?? 1),
    'In discrete time --time counts steps: give a whole number.',
  );
  refuseIf(
    (isDiscrete || time === undefined) && !Number.isSafeInteger(burnIn ?? 0),
    '--burn-in counts steps here, so it must be whole. It is a time only for a CTMC with --time.',
  );
  refuseIf(
    (burnIn ?? 0) >= (steps ?? time ?? Infinity),
    `--burn-in is part of each run, so ${burnIn} leaves nothing of ${steps ?? time}. Make the run longer.`,
  );
  refuseIf(
    until !== undefined && burnIn !== undefined,
    '--until measures from the initial law, so it takes no --burn-in.',
  );
  refuseIf(
    precision !== undefined && runs !== undefined,
    '--precision decides the number of runs. Leave out --runs.',
  );
  refuseIf(
    precision !== undefined && trace !== undefined,
    '--precision sets no limit on the runs, so --trace could fill the disk. Give --runs instead.',
  );
}

export function chooseLayout(
  subject: Subject,
  walker: Walker,
  options: SimulateOptions,
  context: MethodContext,
): Layout {
  const { until, precision, trace } = options;
  const budget = DEFAULT_SLICES * walker.stepsPerSlice;
  const given = options.steps ?? options.time;
  const pilot =
    subject.kind === 'ctmc' || until !== undefined
      ? runPilot(walker, options, until === undefined ? walker.stepsPerSlice / 8 : budget / 4, context)
      : { stepsPerTime: 1, stepsPerRun: Infinity, wasAbsorbed: false };
  const { stepsPerTime } = pilot;

  let unit: Layout['unit'] = options.time !== undefined && subject.kind === 'ctmc' ? 'time' : 'steps';
  let runs = precision === undefined ? options.runs : Infinity;
  let length = given ?? context.limits.runSteps;
  let burnIn = options.burnIn ?? 0;
  if (until === undefined && given === undefined) {
    runs ??= trace === undefined ? 4 : 1;
    const share = trace === undefined ? budget / (runs < Infinity ? runs : ENOUGH_RUNS) : TRACED_STEPS / runs;
    length = Math.max(100, roundish(share));
    // Steps are no measure of a run that can stop, or of runs whose closed classes differ in pace.
    if (
      subject.kind === 'ctmc' &&
      options.burnIn === undefined &&
      (pilot.wasAbsorbed || maySettleApart(subject))
    ) {
      unit = 'time';
      length = roundish(length / stepsPerTime);
    }
    if (options.burnIn === undefined && trace === undefined && !subject.symbols) burnIn = length / 10;
    else length += burnIn;
  }
  const stepsPerUnit = unit === 'time' ? stepsPerTime : 1;
  const stepsPerRun = Math.max(
    1,
    Math.min(length * stepsPerUnit, until === undefined ? Infinity : pilot.stepsPerRun),
  );
  runs ??=
    until === undefined || trace !== undefined
      ? 1
      : Math.min(1e4, Math.max(4, roundish(budget / stepsPerRun)));

  const countedSteps = Math.floor((length - burnIn) * stepsPerUnit);
  const isSliced = until === undefined && countedSteps >= SLICES_PER_BATCH ** 2;
  const batchesPerRun =
    until === undefined && runs < ENOUGH_RUNS
      ? Math.max(1, Math.min(Math.ceil(BATCHES / runs), Math.floor(countedSteps / SLICES_PER_BATCH)))
      : 1;
  const lanes = Math.min(subject.mostLanes, Math.ceil(runs / 4));
  return {
    runs,
    unit,
    length,
    burnIn,
    isOpenEnded: until !== undefined && given === undefined,
    stepsPerRun,
    stepsPerTime,
    lanes,
    runsPerTask: lanes * roundsPerTask(subject, walker, runs, lanes, stepsPerRun),
    batchesPerRun,
    slicesPerBatch: isSliced ? SLICES_PER_BATCH : 1,
  };
}

/** A task should outweigh its cost of a pass over the states for each lane, yet leave enough batches. */
function roundsPerTask(
  subject: Subject,
  walker: Walker,
  runs: number,
  lanes: number,
  stepsPerRun: number,
): number {
  const runOverhead = 100;
  const steps = Math.max((4 * walker.stepsPerSlice) / lanes, 16 * (subject.chain?.size ?? 0));
  return Math.max(1, Math.floor(Math.min(steps / (stepsPerRun + runOverhead), runs / BATCHES)));
}

function maySettleApart({ chain }: Subject): boolean {
  if (!chain) return false;
  const { closed, start } = classesOf(chain);
  return closed.length > 1 || start[closed[0] + 1] - start[closed[0]] === 1;
}

/** Runs of its own, which show the pace of a CTMC and how long runs last. */
function runPilot(
  walker: Walker,
  options: SimulateOptions,
  budget: number,
  context: MethodContext,
): { stepsPerTime: number; stepsPerRun: number; wasAbsorbed: boolean } {
  const key = deriveKey(context.key, 'pilot');
  const [lane] = walker.lanes;
  let [runs, ended, steps, time] = [0, 0, 0, 0];
  for (; runs < 200 && steps < budget; runs++) {
    lane.start(runKey(key, runs));
    const goal = {
      steps: Math.min(Math.ceil(budget - steps), options.steps ?? Infinity),
      time: options.time ?? Infinity,
      counted: false,
    };
    while (!walker.advance(1, goal, walker.stepsPerSlice)) context.checkpoint('Trying a few runs');
    steps += lane.steps;
    time += lane.time;
    if (lane.ending) ended++;
  }
  return {
    stepsPerTime: time > 0 ? Math.max(steps, 1) / time : 1,
    stepsPerRun: ended > 0 ? steps / ended : Infinity,
    wasAbsorbed: ended > 0,
  };
}
