import { MATH_IMPORTS } from '../../../kernel/math';
import { allocate, createHeap, type Heap } from '../../../kernel/wasm/heap';
import { instantiate } from '../../../kernel/wasm/module';
import type { Chain, StateNames } from '../../../model/chain';
import { statesWhere } from '../../../model/classes';
import { exitRates, largest, reachable, transpose } from '../../../model/rows';
import { stateName, unpackState } from '../../../model/state-names';
import { targetSet } from '../../../model/target-set';
import type { Key } from '../../../random/key';
import type { Configuration } from '../../../report/pictures';
import type { Work } from '../../../work';
import { type Drawable, drawConfigurations } from './configurations';
import { compileListedKernel, LANE, laneBytes, type ListedKernel, type ListedShape } from './listed-kernel';
import { buildStepTable, meanHoldingTimes } from '../../paths/step-table';
import { type Ending, ENDINGS, type Lane, type Walker, type WalkOptions } from './walker';

export interface ListedWalk {
  by: 'rows';
  heap: Heap;
  module: WebAssembly.Module;
  shape: ListedShape;
  stepsPerSlice: number;
  names: StateNames;
  drawables: Drawable[];
}

/** Past this many transitions the table outgrows the nearer caches. */
const CACHED_TRANSITIONS = 50_000;

/** The observables are the rewards, then the number of the state. */
export function prepareListedWalk(
  chain: Chain,
  drawables: Drawable[],
  { uniformized, until }: WalkOptions,
  work: Work,
): ListedWalk {
  const heap = createHeap();
  const uniformRate = uniformized ? largest(exitRates(chain)) : undefined;
  const columns: ArrayLike<number>[] = [
    ...chain.rewards.map(({ values }) => values),
    new Uint32Array(chain.size).map((_, state) => state),
  ];
  const observables = columns.length;
  const addColumn = (column: ArrayLike<number>): number => columns.push(column) - 1;
  const holding = (): Float64Array =>
    uniformRate ? new Float64Array(chain.size).fill(1 / uniformRate) : meanHoldingTimes(chain);
  const holdingColumn = chain.kind === 'ctmc' ? addColumn(holding()) : undefined;
  const endingColumn = until === undefined ? undefined : addColumn(endingsOf(chain, until));
  const table = buildStepTable(heap, chain, columns, work, uniformRate);
  const isLarge = chain.rowStart[chain.size] > CACHED_TRANSITIONS;
  const shape = { table, states: chain.size, observables, holdingColumn, endingColumn, isLarge };
  const isSlow = chain.kind === 'ctmc' || isLarge;
  const stepsPerSlice = Math.ceil((isSlow ? 3e5 : 1e6) / Math.max(1, observables / 8));
  const module = compileListedKernel(shape);
  return { by: 'rows', heap, module, shape, stepsPerSlice, names: chain.names, drawables };
}

/** How a run ends on arriving in each state, as a position in `ENDINGS`. */
export function endingsOf(chain: Chain, until: string): Uint8Array {
  const target = targetSet(chain, until);
  const members = statesWhere(chain.size, (state) => target[state] === 1);
  const canReach = reachable(transpose(chain), members);
  return target.map((isHit, state) =>
    ENDINGS.indexOf(isHit ? 'hit' : canReach[state] ? undefined : 'missed'),
  );
}

export function createListedWalker(walk: ListedWalk, laneCount: number): Walker {
  const { heap, shape, stepsPerSlice } = walk;
  const bytes = laneBytes(shape);
  const first = allocate(heap, Uint8Array, laneCount * bytes).byteOffset;
  const kernel = instantiate<ListedKernel>(walk.module, heap, MATH_IMPORTS);
  const isDiscrete = shape.holdingColumn === undefined;
  return {
    lanes: Array.from({ length: laneCount }, (_, lane) => new ListedLane(walk, kernel, first + lane * bytes)),
    stepsPerSlice,
    advance(count, { steps, time, counted }, budget) {
      const lastStep = isDiscrete ? Math.min(steps, time) : steps;
      return kernel.advance(first, first + count * bytes, lastStep, time, Number(counted), budget) === 1;
    },
  };
}

class ListedLane implements Lane {
  readonly integrals: Float64Array;
  readonly occupancy: Float64Array;
  private readonly words: Uint32Array;
  private readonly doubles: Float64Array;
  private readonly records: Float64Array;
  private readonly currentValues: Float64Array;

  constructor(
    private readonly walk: ListedWalk,
    private readonly kernel: ListedKernel,
    private readonly address: number,
  ) {
    const { heap, shape } = walk;
    this.occupancy = allocate(heap, Float64Array, shape.states);
    this.words = new Uint32Array(heap.buffer, address, LANE.steps / 4);
    this.doubles = new Float64Array(heap.buffer, address, LANE.integrals / 8);
    this.integrals = new Float64Array(heap.buffer, address + LANE.integrals, shape.observables);
    this.records = new Float64Array(
      heap.buffer,
      shape.table.address,
      (shape.states * shape.table.recordBytes) / 8,
    );
    this.currentValues = new Float64Array(shape.observables);
    this.words[LANE.occupancy / 4] = this.occupancy.byteOffset;
  }

  start(key: Key): void {
    for (let i = 0; i < key.length; i++) this.words[i] = key[i];
    this.kernel.start(this.address);
  }

  get steps(): number {
    return this.doubles[LANE.steps / 8];
  }

  get time(): number {
    return this.walk.shape.holdingColumn === undefined ? this.steps : this.doubles[LANE.time / 8];
  }

  get ending(): Ending {
    return ENDINGS[this.words[LANE.ending / 4]];
  }

  values(): Float64Array {
    const { currentValues, records } = this;
    const start = (this.state() * this.walk.shape.table.recordBytes) / 8 + 1;
    for (let i = 0; i < currentValues.length; i++) currentValues[i] = records[start + i];
    return currentValues;
  }

  state(): number {
    return this.words[LANE.state / 4];
  }

  stateName(): string {
    return stateName(this.walk.names, this.state());
  }

  configurations(): Configuration[] {
    const { names, drawables } = this.walk;
    return names.scheme === 'packed' ? drawConfigurations(drawables, unpackState(names, this.state())) : [];
  }
}
