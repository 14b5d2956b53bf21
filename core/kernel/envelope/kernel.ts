/**
 * One random map, compiled twice: for a box and for a single state. An instance takes the same draws in
 * both, whatever the state, so a stream of draws is one sequence of maps for all states at once.
 */
import type { Variable } from '../../model/program';
import { instanceCount } from '../../model/walk';
import { importMath, type KernelMath } from '../math';
import type { Body } from '../wasm/body';
import { Generator } from '../wasm/generator';
import { ModuleBuilder } from '../wasm/module';
import { F64, I32, type I64 } from '../wasm/values';
import type { Action, Derivation } from './derivation';
import { emitMove, rootsOf } from './emit-move';
import { type TermContext, TermEmitter } from './emit-terms';
import { Instances } from './instances';
import { type Addresses, CELL_BYTES, END_OFFSET, Layout, operandsOf } from './layout';
import { levelRange } from './levels';
import type { Move } from './move';
import { NoEnvelope } from './refusal';
import type { FaultSite } from './scope';
import type { Span, Term } from './term';
import { isLibraryCall } from './term-table';
import type { Terms } from './terms';

/** Plain data, which can cross threads. */
export interface EnvelopeKernel {
  module: WebAssembly.Module;
  /** The heap as the module expects to find it. */
  image: Uint8Array;
  addresses: Addresses;
  variables: Variable[];
  cellCount: number;
  faults: (FaultSite & { event: string })[];
  /** Simple operations in a step, on average. */
  cost: { box: number; state: number };
  /** The sum of all weights: for a CTMC, steps in a unit of time. */
  totalWeight: number;
}

export interface EnvelopeExports {
  seed(index: number): void;
  /** Makes the box hold every state. */
  fill(): void;
  /** How many states the box holds, or some number above `most`. */
  volume(most: number): number;
  advanceBox(steps: number): void;
  /** Stops before a step that faults, and gives its position in `faults`; otherwise -1. */
  advanceState(steps: number): number;
  rewardLow(): number;
  rewardHigh(): number;
}

/** The cost of a call into the host, in operations. */
const HOST_CALL = 60;
const DRAWING_AN_INSTANCE = 20;
/** Engines allow 50,000 locals, and take seconds over far fewer. */
const MOST_PARTS = 30_000;
/** A step cannot be interrupted. */
const COSTLIEST_STEP = 5e8;

interface Compiled {
  action: Action;
  moves: { box: Move; state: Move };
  parts: { box: Term[]; state: Term[] };
  firstFault: number;
}

/** `reward` is from `rewardBounds`, for the kernel's `rewardLow` and `rewardHigh`. */
export function compileEnvelope(
  derivation: Derivation,
  actions: readonly Action[],
  reward?: Span,
): EnvelopeKernel {
  const { system, terms } = derivation;
  const events = prepare(
    terms,
    actions.filter(({ weight }) => weight.range.high > 0),
  );
  if (events.length === 0) throw new NoEnvelope('No event of this model can ever happen.', system.header);
  const faults = events.flatMap(({ action }) =>
    action.faults.map(({ code, what, range }) => ({ code, what, range, event: action.event.name })),
  );
  const layout = new Layout(system.cellCount);
  const instances = new Instances(
    layout.heap,
    events.map(({ action, parts }) => ({
      count: instanceCount(action.event),
      weight: action.weight,
      columns: [...new Set([...parts.box, ...parts.state])].filter(({ op }) => op === 'column'),
    })),
  );

  const builder = new ModuleBuilder();
  const shared = { terms, layout, math: importMath(builder) };
  defineBoxFunctions(builder, layout.addresses, system.variables, system.cellCount);
  builder.define('advanceBox', { steps: I32 }, undefined, (f, { steps }) =>
    emitSteps(f, shared, instances, events, steps, 'box'),
  );
  builder.define('advanceState', { steps: I32 }, I32, (f, { steps }) => {
    emitSteps(f, shared, instances, events, steps, 'state');
    f.return(I32.of(-1));
  });
  if (reward) {
    const unused = (): never => {
      throw new Error('A reward has no instances and no draws.');
    };
    for (const [name, end] of [
      ['rewardLow', reward.low],
      ['rewardHigh', reward.high],
    ] as const)
      builder.define(name, {}, F64, (f) =>
        f.return(
          new TermEmitter(f, { ...shared, spareLocals: [], column: unused, bitsOf: unused }).real(end),
        ),
      );
  }

  const totalWeight = instances.weights.reduce((a, b) => a + b);
  if (totalWeight === Infinity) throw new NoEnvelope('The rates are too large to add up.', system.header);
  const meanCost = (kind: 'box' | 'state'): number =>
    events.reduce((sum, { parts }, i) => sum + (instances.weights[i] / totalWeight) * costOf(parts[kind]), 0);
  return {
    module: builder.compile(),
    image: new Uint8Array(layout.heap.buffer),
    addresses: layout.addresses,
    variables: system.variables,
    cellCount: system.cellCount,
    faults,
    cost: {
      box: meanCost('box'),
      state: meanCost('state'),
    },
    totalWeight,
  };
}

function prepare(terms: Terms, actions: readonly Action[]): Compiled[] {
  let size = 0;
  const partsOf = (move: Move, { name, range }: Action['event']): Term[] => {
    const parts = new Set(rootsOf(terms, move));
    for (const part of parts) for (const operand of operandsOf(terms, part)) parts.add(operand);
    if ((size += parts.size) > MOST_PARTS)
      throw new NoEnvelope(
        `With '${name}', the events are too intricate for their bounds to be compiled.`,
        range,
      );
    if (costOf([...parts]) > COSTLIEST_STEP)
      throw new NoEnvelope(`The loops of '${name}' may run too long on a box of states.`, range);
    return [...parts];
  };
  let faults = 0;
  return actions.map((action) => {
    const moves = { box: action.onBox(), state: action.onState };
    const firstFault = (faults += action.faults.length) - action.faults.length;
    return {
      action,
      moves,
      parts: { box: partsOf(moves.box, action.event), state: partsOf(moves.state, action.event) },
      firstFault,
    };
  });
}

function costOf(parts: readonly Term[]): number {
  return parts.reduce((sum, part) => {
    const turns = part.counters.reduce((count, { range }) => count * (range.high - range.low + 1), 1);
    return sum + (part.op === 'constant' ? 0 : turns * (isLibraryCall(part) ? HOST_CALL : 1));
  }, DRAWING_AN_INSTANCE);
}

function emitSteps(
  f: Body,
  shared: { terms: Terms; layout: Layout; math: KernelMath },
  instances: Instances,
  events: readonly Compiled[],
  steps: I32,
  kind: 'box' | 'state',
): void {
  const generator = new Generator(f);
  generator.load(shared.layout.addresses.generator);
  const spareLocals: TermContext['spareLocals'] = [];
  const left = f.let(steps);
  f.while(left, () => {
    f.set(left, left.sub(1));
    const { record, spare } = instances.draw(f, generator);
    instances.dispatch(f, record, (i) => {
      const { parts, moves, firstFault } = events[i];
      const sites = new Set(
        [...parts.state, ...parts.box].flatMap((part) => (part.op === 'draw' ? [part.site] : [])),
      );
      const draws = new Map([...sites].map((site, n) => [site, n === 0 && spare ? spare : generator.bits()]));
      const context: TermContext = {
        ...shared,
        spareLocals,
        column: (column) => instances.field(i, record, column),
        bitsOf: (site) => draws.get(site) as I64,
      };
      emitMove(f, context, moves[kind], { ends: kind === 'box' ? ['low', 'high'] : ['low'], firstFault });
    });
  });
  generator.save(shared.layout.addresses.generator);
}

function defineBoxFunctions(
  builder: ModuleBuilder,
  at: Addresses,
  variables: readonly Variable[],
  cellCount: number,
): void {
  builder.define('seed', { index: F64 }, undefined, (f, { index }) => {
    const generator = new Generator(f);
    generator.seed(at.key, index.toI64());
    generator.save(at.generator);
  });
  builder.define('fill', {}, undefined, (f) => {
    for (const variable of variables) {
      const levels = levelRange(variable);
      const [first, end] = [
        variable.offset * CELL_BYTES,
        (variable.offset + variable.cellCount) * CELL_BYTES,
      ];
      f.for(
        first,
        end,
        (offset) => {
          f.store(offset, I32.of(levels.low), at.box + END_OFFSET.low);
          f.store(offset, I32.of(levels.high), at.box + END_OFFSET.high);
        },
        CELL_BYTES,
      );
    }
  });
  builder.define('volume', { most: F64 }, F64, (f, { most }) => {
    const volume = f.let(F64.of(1));
    f.for(
      0,
      cellCount * CELL_BYTES,
      (offset) => {
        const [low, high] = [END_OFFSET.low, END_OFFSET.high].map((end) => I32.load(offset, at.box + end));
        f.if(low.ne(high), () => {
          f.set(volume, volume.mul(high.toF64().sub(low.toF64()).abs().add(1)));
          f.if(volume.gt(most), () => f.return(volume));
        });
      },
      CELL_BYTES,
    );
    f.return(volume);
  });
}
