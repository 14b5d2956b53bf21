import type { Body } from '../wasm/body';
import { I32, select } from '../wasm/values';
import type { Step, Write } from './effects';
import { type TermContext, TermEmitter } from './emit-terms';
import { CELL_BYTES, END_OFFSET, operandsOf } from './layout';
import type { Move } from './move';
import { type End, isConstant, type Span, type Term } from './term';
import type { Terms } from './terms';

interface MoveTarget {
  /** Both ends for a box; the lower for a state. */
  ends: readonly End[];
  /** At a fault the function returns this number plus the fault's position, with the state unchanged. */
  firstFault: number;
}

/** Every term that the code for a move evaluates. */
export function rootsOf(terms: Terms, { steps, accepted, faults }: Move): Term[] {
  return [...rootsOfSteps(terms, steps), accepted.low, accepted.high, ...faults];
}

function rootsOfSteps(terms: Terms, steps: readonly Step<Span>[]): Term[] {
  return steps.flatMap((step) =>
    step.op === 'write'
      ? step.writes.flatMap(({ cell, value }) => [...operandsOf(terms, cell), value.low, value.high])
      : [step.from, step.to, step.when, ...rootsOfSteps(terms, step.steps)],
  );
}

/** Whether writes must wait in the journal, since later code still reads the state before the event. */
function needsJournal({ steps, accepted }: Move): boolean {
  return steps.length > 1 || steps[0]?.op === 'loop' || !isConstant(accepted.low, 1);
}

export function emitMove(f: Body, context: TermContext, move: Move, target: MoveTarget): void {
  const emitter = new TermEmitter(f, context);
  emitter.nested(() => emitEffects(f, context, emitter, move, target));
}

function emitEffects(
  f: Body,
  { terms, layout }: TermContext,
  emitter: TermEmitter,
  move: Move,
  { ends, firstFault }: MoveTarget,
): void {
  const { box, pending, journal } = layout.addresses;

  const checkFaults = (abandon: () => void): void =>
    move.faults.forEach((condition, fault) =>
      f.if(emitter.integer(condition), () => {
        abandon();
        f.return(I32.of(firstFault + fault));
      }),
    );

  /** All values are computed before any is stored. */
  const write = (writes: readonly Write<Span>[], base: number, note?: (offset: I32) => void): void => {
    const results = writes.map(({ cell, value }) => ({
      offset: emitter.integer(operandsOf(terms, cell)[0]),
      values: ends.map((end) => emitter.integer(value[end])),
    }));
    for (const { offset, values } of results) {
      note?.(offset);
      ends.forEach((end, i) => f.store(offset, values[i], base + END_OFFSET[end]));
    }
  };

  if (!needsJournal(move)) {
    checkFaults(() => undefined);
    for (const step of move.steps) if (step.op === 'write') write(step.writes, box);
    return;
  }

  const listEnd = f.let(I32.of(0));
  const LIST = journal + END_OFFSET.high;
  const note = (offset: I32): void =>
    f.if(I32.load(offset, journal).isZero(), () => {
      f.store(offset, I32.of(1), journal);
      f.store(listEnd, offset, LIST);
      f.set(listEnd, listEnd.add(CELL_BYTES));
    });
  const drain = (commit?: (offset: I32) => void): void =>
    f.for(
      0,
      listEnd,
      (entry) => {
        const offset = f.let(I32.load(entry, LIST));
        f.store(offset, I32.of(0), journal);
        commit?.(offset);
      },
      CELL_BYTES,
    );
  const run = (steps: readonly Step<Span>[]): void => {
    for (const step of steps) {
      if (step.op === 'write') emitter.nested(() => write(step.writes, pending, note));
      else {
        const uses = rootsOfSteps(terms, step.steps);
        const loop = (): void => emitter.loop(step.counter, step.from, step.to, uses, () => run(step.steps));
        f.if(emitter.integer(step.when), () => emitter.nested(loop));
      }
    }
  };

  run(move.steps);
  checkFaults(drain);
  const [byAll, bySome] = [emitter.integer(move.accepted.low), emitter.integer(move.accepted.high)];
  drain((offset) => {
    for (const end of ends) {
      const [before, after] = [box, pending].map((base) => f.let(I32.load(offset, base + END_OFFSET[end])));
      const isWider = end === 'low' ? after.lt(before) : after.gt(before);
      f.store(offset, select(byAll.or(bySome.and(isWider)), after, before), box + END_OFFSET[end]);
    }
  });
}
