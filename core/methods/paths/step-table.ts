/** A listed chain as kernels step it: a record for each state, and an alias slot for each transition. */
import type { Body } from '../../kernel/wasm/body';
import { allocate, type Heap } from '../../kernel/wasm/heap';
import { F64, I32, I64 } from '../../kernel/wasm/values';
import type { Chain } from '../../model/chain';
import { exitRates } from '../../model/rows';
import { AliasBuilder } from '../../random/alias';
import type { Work } from '../../work';

/** A record holds the address of its first slot and its number of slots, then a double for each column. */
export interface StepTable {
  address: number;
  recordBytes: number;
}

/** A slot holds a 64-bit threshold, the state for draws below it, and the state for the others. */
const SLOT_WORDS = 4;

/**
 * A state with no transition gets a self-loop. One more record follows the states': its "jump" draws
 * from the initial law. With `uniformRate`, a CTMC's rows are filled up to that rate by self-loops.
 */
export function buildStepTable(
  heap: Heap,
  chain: Chain,
  columns: ArrayLike<number>[],
  work: Work,
  uniformRate?: number,
): StepTable {
  const { size, rowStart, initial } = chain;
  const recordDoubles = 1 + columns.length;
  const records = allocate(heap, Float64Array, (size + 1) * recordDoubles);
  const recordWords = new Uint32Array(records.buffer, records.byteOffset, 2 * records.length);

  let widest = initial.states.length;
  let slotCount = initial.states.length;
  for (let state = 0; state < size; state++) {
    const degree = rowStart[state + 1] - rowStart[state];
    widest = Math.max(widest, degree + 1);
    slotCount += uniformRate !== undefined || degree === 0 ? degree + 1 : degree;
  }
  const slots = allocate(heap, Uint32Array, slotCount * SLOT_WORDS);
  const builder = new AliasBuilder(widest);
  let word = 0;

  const addRow = (row: number, targets: Uint32Array, weights: Float64Array, start: number, count: number) => {
    recordWords[2 * row * recordDoubles] = slots.byteOffset + 4 * word;
    recordWords[2 * row * recordDoubles + 1] = count;
    builder.build(weights, start, count);
    for (let i = 0; i < count; i++, word += SLOT_WORDS) {
      const isFull = builder.keep[i] >= 1;
      const threshold = isFull ? 0 : Math.max(0, builder.keep[i]) * 2 ** 32;
      slots[word] = (threshold - Math.floor(threshold)) * 2 ** 32;
      slots[word + 1] = threshold;
      slots[word + 2] = targets[start + i];
      slots[word + 3] = targets[start + (isFull ? i : builder.alias[i])];
    }
  };

  const exit = uniformRate === undefined ? undefined : exitRates(chain);
  const [loopTargets, loopWeights] = [new Uint32Array(widest), new Float64Array(widest)];
  for (let state = 0; state < size; state++) {
    if (state % 256 === 0) work.checkpoint('Building alias tables', state / size);
    for (let column = 0; column < columns.length; column++)
      records[state * recordDoubles + 1 + column] = columns[column][state];
    const start = rowStart[state];
    const degree = rowStart[state + 1] - start;
    if (degree > 0 && !exit) {
      addRow(state, chain.target, chain.value, start, degree);
      continue;
    }
    loopTargets.set(chain.target.subarray(start, start + degree));
    loopWeights.set(chain.value.subarray(start, start + degree));
    loopTargets[degree] = state;
    loopWeights[degree] = degree > 0 && exit && uniformRate ? uniformRate - exit[state] : 1;
    addRow(state, loopTargets, loopWeights, 0, degree + 1);
  }
  addRow(size, initial.states, initial.probabilities, 0, initial.states.length);
  return { address: records.byteOffset, recordBytes: 8 * recordDoubles };
}

/** How many paths to step in turn, so that one computes while another waits for memory. */
export function usefulLanes(states: number): number {
  return states > 4096 ? 16 : 8;
}

/** The mean time from one step to the next in each state: 1 in a DTMC, infinite where a CTMC stays. */
export function meanHoldingTimes(chain: Chain): Float64Array {
  return chain.kind === 'dtmc'
    ? new Float64Array(chain.size).fill(1)
    : exitRates(chain).map((rate) => 1 / rate);
}

/** The record of one state, in a kernel. */
export class StateRecord {
  private readonly offset: I32;

  constructor(
    private readonly body: Body,
    private readonly table: StepTable,
    state: I32,
  ) {
    this.offset = body.let(state.mul(table.recordBytes));
  }

  column(index: number): F64 {
    return F64.load(this.offset, this.table.address + 8 + 8 * index);
  }

  firstSlot(): I32 {
    return I32.load(this.offset, this.table.address);
  }

  /** Of the 128-bit product `draw * slots`, the top half picks a slot and the bottom half its side. */
  slotOf(draw: I64): I32 {
    const count = this.body.let(this.slotCount());
    const carry = draw.toI32().toI64U().mul(count).shrU(32);
    const index = draw.shrU(32).mul(count).add(carry).shrU(32).toI32();
    return this.body.let(this.firstSlot().add(index.shl(4)));
  }

  placeInSlot(draw: I64): I64 {
    return draw.mul(this.slotCount());
  }

  /** The next state. */
  jump(draw: I64): I32 {
    return stateInSlot(this.slotOf(draw), this.placeInSlot(draw));
  }

  private slotCount(): I64 {
    return I64.load32U(this.offset, this.table.address + 4);
  }
}

export function stateInSlot(slot: I32, place: I64): I32 {
  return I32.load(slot.add(place.geU(I64.load(slot)).shl(2)), 8);
}
