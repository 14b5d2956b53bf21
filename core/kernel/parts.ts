/** The parts of an event model as WebAssembly functions, each with the checks that its role calls for. */
import type { Range } from '../diagnostics';
import type { Expression, Statement } from '../model/program';
import type { ChangeLog } from './change-log';
import type { DrawSource } from './draws';
import type { Environment } from './environment';
import { type ExpressionCompiler, sizeOf } from './expressions';
import { bindInstance, dispatcher, placeOf, type Span } from './instances';
import type { Machine, Place } from './machine';
import { assignedCell, blockSize, compileBlock } from './statements';
import type { Body } from './wasm/body';
import type { Code } from './wasm/code';
import { conditional, F64, I32 } from './wasm/values';

type Extras = Partial<Environment>;
export type InstanceFunction<Result> = (args: { instance: I32 | number }) => Result;

export const CONSTRAINT: Place = { name: () => 'the constraint' };
export const TARGET: Place = { name: () => 'the target' };
export const INITIAL: Place = { name: () => 'the initial values', stateless: true };

export function rewardPlace(name: string): Place {
  return { name: () => `the reward ${name}` };
}

function intensity(compiler: ExpressionCompiler, node: Expression, word: 'rate' | 'weight'): F64 {
  const value = compiler.f.let(compiler.real(node));
  const { low, high } = compiler.environment.ranges.of(node);
  const describe = (given: number): string =>
    `the ${word} is ${given < 0 ? `negative (${given})` : 'infinite'}`;
  if (low < 0 || high === Infinity)
    compiler.require(
      value.ge(0).and(value.lt(Infinity)),
      { code: 'out-of-range', range: node.range, describe },
      value,
    );
  return value;
}

/** 0 where an instance's guard fails; elsewhere its rate in a CTMC, and 1 in a DTMC. */
export function activityOf(machine: Machine, f: Body, span: Span, instance: I32, extras?: Extras): F64 {
  const compiler = machine.compiler(f, placeOf(span, instance), extras);
  bindInstance(compiler, span, instance);
  const guard = compiler.truth(span.event.guard);
  if (machine.system.selection !== 'rate') return guard.toF64();
  return conditional(
    guard,
    f.compute(() => intensity(compiler, span.event.intensity, 'rate')),
    0,
  );
}

/** `activityOf` as one function for all the instances of some events. */
export function defineActivities(
  machine: Machine,
  name: string,
  spans: Span[],
  extras: Extras,
): InstanceFunction<F64> {
  const handlers = spans.map((span) => ({
    first: span.first,
    call: machine.builder.define(`${name}${span.position}`, { instance: I32 }, F64, (f, { instance }) =>
      f.return(activityOf(machine, f, span, instance, extras)),
    ),
  }));
  return dispatcher(machine.builder, name, F64, handlers);
}

export function activityCost({ event }: Span): number {
  return sizeOf(event.guard) + sizeOf(event.intensity) + 4;
}

/** Defines `weigh`, which fills an array with the instances' constant weights. */
export function defineWeights(machine: Machine, spans: readonly Span[], address: number): void {
  const parts = spans.map((span) =>
    machine.builder.define(`weigh${span.position}`, { total: F64 }, F64, (f, { total }) => {
      f.for(span.first, span.first + span.count, (instance) => {
        const compiler = machine.compiler(f, { ...placeOf(span, instance), stateless: true });
        bindInstance(compiler, span, instance);
        const weight = intensity(compiler, span.event.intensity, 'weight');
        f.store(instance.shl(3), weight, address);
        f.set(total, total.add(weight));
      });
      f.return(total);
    }),
  );
  machine.builder.define('weigh', {}, undefined, (f) => {
    const total = f.declare(F64);
    for (const part of parts) f.set(total, part({ total }));
    const describe = (given: number): string => `their weights add up to ${given}, so none can be picked`;
    if (spans.length === 0) return;
    machine
      .compiler(f, { name: () => 'the events', stateless: true })
      .require(
        total.gt(0).and(total.lt(Infinity)),
        { code: 'out-of-range', range: spans[0].event.range, describe },
        total,
      );
  });
}

function runBlock(machine: Machine, compiler: ExpressionCompiler, body: Statement[], log: ChangeLog): void {
  const { f } = compiler;
  machine.charge(f, blockSize(body) + 20);
  log.clear(f);
  compileBlock(compiler, body, (node) => {
    const { cell, value } = assignedCell(compiler, node);
    log.write(f, cell, value);
  });
}

/** Runs an instance's body into `log`, which is left unsettled. */
export function defineBody(
  machine: Machine,
  name: string,
  span: Span,
  { log, draws, extras }: { log: ChangeLog; draws: DrawSource; extras: Extras },
): InstanceFunction<Code> {
  return machine.builder.define(
    `${name}${span.position}`,
    { instance: I32 },
    undefined,
    (f, { instance }) => {
      const compiler = machine.compiler(f, placeOf(span, instance), { ...extras, draws: draws.in(f) });
      bindInstance(compiler, span, instance);
      runBlock(machine, compiler, span.event.body, log);
    },
  );
}

/** Emits the statements of the initial law, and puts their result into the state. */
export function runInitial(
  machine: Machine,
  compiler: ExpressionCompiler,
  body: Statement[],
  log: ChangeLog,
): void {
  runBlock(machine, compiler, body, log);
  log.swap(compiler.f);
}

export function rewardValue(compiler: ExpressionCompiler, node: Expression): F64 {
  const value = compiler.f.let(compiler.real(node));
  const describe = (): string => 'the value is infinite';
  if (node.type !== 'bool')
    compiler.require(value.abs().lt(Infinity), { code: 'bad-number', range: node.range, describe });
  return value;
}

/** Infinity is the energy of a state that is never entered. */
export function energyValue(compiler: ExpressionCompiler, node: Expression): F64 {
  const value = compiler.f.let(compiler.real(node));
  const describe = (): string => 'the weight is infinite, or too large to hold';
  const remedy = "If it is merely large, give minus its logarithm as 'energy'.";
  compiler.require(value.gt(-Infinity), { code: 'bad-number', range: node.range, describe, remedy });
  return value;
}

/** Emits a fault unless the state, which is an initial one, is `allowed` by the constraint or the target. */
export function requireStart(machine: Machine, f: Body, place: Place, allowed: I32, range: Range): void {
  const cause = place === CONSTRAINT ? 'it does not hold' : 'the weight is 0';
  const describe = (): string => `${cause}, yet the chain may start here`;
  const remedy = 'Change the initial values.';
  machine.compiler(f, place).require(allowed, { code: 'out-of-range', range, describe, remedy });
}

export function requireFiniteRate(machine: Machine, f: Body, total: F64): void {
  const describe = (): string => 'the rates add up to more than a number can hold';
  const fault = { code: 'bad-number', range: machine.system.header, describe } as const;
  machine.compiler(f, { name: () => 'the events' }).require(total.lt(Infinity), fault);
}
