/** q(x, y) of Hastings-Metropolis: the chance that the events propose a given move from the current state. */
import type { ChangeLog } from '../change-log';
import type { ListedDraws } from '../draws';
import type { Environment } from '../environment';
import { bindInstance, dispatcher, placeOf, type Span } from '../instances';
import type { Machine } from '../machine';
import type { InstanceFunction } from '../parts';
import { assignedCell, blockSize, cellOf, compileBlock } from '../statements';
import type { Body } from '../wasm/body';
import type { Code } from '../wasm/code';
import { F64, I32 } from '../wasm/values';
import { likelihood, solvableBody } from './likelihood';
import type { Selector } from './selector';
import { surveyInstances } from './survey';

export interface ProposalParts {
  machine: Machine;
  instances: { spans: Span[]; total: number };
  selector: Selector;
  /** The move in question, settled and not empty. */
  move: ChangeLog;
  /** Scratch, for the outcome being compared with it. */
  outcome: ChangeLog;
  draws: ListedDraws;
  extras: Partial<Environment>;
}

/** `value * exp(-shift)`: the chance of many independent draws is too small for a double. */
export interface Scaled {
  value: F64;
  shift: F64;
}

/** A smaller value is moved into the shift. */
const SMALL = 1e-100;

export class Proposal {
  /** The addresses of the chance of the solved draws of one outcome, and of the sum over outcomes. */
  private readonly solved: number;
  private readonly sum: number;
  private readonly compute: Code;

  /**
   * It adds up every outcome of every instance that may write one of the move's cells: the cell with
   * the fewest.
   */
  constructor(private readonly parts: ProposalParts) {
    const { machine, instances, selector, move, outcome, draws } = parts;
    [this.solved, this.sum] = [machine.doubles(2).byteOffset, machine.doubles(2).byteOffset];
    const bodies = instances.spans.map((span) => ({ first: span.first, call: this.defineBody(span) }));
    const body = dispatcher(machine.builder, 'match', undefined, bodies);
    const writers = surveyInstances(machine, instances.spans, [], (footprint, { event }) =>
      footprint.under(event.guard, () => footprint.writes(event.body)),
    );
    this.compute = machine.builder.define('proposal', {}, undefined, (f) => {
      const addInstance = (instance: I32): void => {
        const share = f.let(selector.share(instance));
        const run = (): void => (f.emit(body({ instance })), outcome.settle(f));
        const use = (chance: F64): void =>
          f.if(outcome.equals(f, move), () => this.add(f, share.mul(chance)));
        f.if(share.gt(0), () => draws.forEach(f, run, use));
      };
      store(f, this.sum, F64.of(0), F64.of(0));
      if (!writers) return f.for(0, instances.total, addInstance);
      const best = f.let(move.cellAt(I32.of(0)));
      move.forEach(f, (cell) => f.if(writers.count(cell).lt(writers.count(best)), () => f.set(best, cell)));
      writers.forEach(f, best, addInstance);
    })({});
  }

  /** Emits the computation. */
  probability(f: Body): Scaled {
    f.emit(this.compute);
    const { value, shift } = load(f, this.sum);
    // Where nothing is enabled the total is 0.
    return { value: f.let(value.div(this.parts.selector.total.max(Number.MIN_VALUE))), shift };
  }

  /** Runs an instance into `outcome`. A draw that can be solved for takes the value that the move needs. */
  private defineBody(span: Span): InstanceFunction<Code> {
    const { machine, move, outcome, draws, extras } = this.parts;
    const { body, solved } = solvableBody(span.event, machine.system.variables);
    return machine.builder.define(
      `match${span.position}`,
      { instance: I32 },
      undefined,
      (f, { instance }) => {
        const compiler = machine.compiler(f, placeOf(span, instance), { ...extras, draws: draws.in(f) });
        bindInstance(compiler, span, instance);
        machine.charge(f, blockSize(body) + 20);
        outcome.clear(f);
        store(f, this.solved, F64.of(1), F64.of(0));
        compileBlock(compiler, body, (node) => {
          if (!solved.has(node)) {
            const { cell, value } = assignedCell(compiler, node);
            return outcome.write(f, cell, value);
          }
          const cell = cellOf(compiler, node);
          const value = move.valueAfter(f, cell);
          const chance = f.let(likelihood(compiler, node.value, value.toF64()));
          f.if(chance.le(0), () => (outcome.clear(f), f.return()));
          this.scale(f, chance);
          outcome.write(f, cell, value);
        });
      },
    );
  }

  private scale(f: Body, chance: F64): void {
    const { log } = this.parts.machine.math;
    const { value, shift } = load(f, this.solved);
    f.if(
      value.mul(chance).lt(SMALL),
      () => store(f, this.solved, F64.of(1), shift.sub(log(value)).sub(log(chance))),
      () => f.store(this.solved, value.mul(chance)),
    );
  }

  private add(f: Body, weight: F64): void {
    const { exp } = this.parts.machine.math;
    const [sum, solved] = [load(f, this.sum), load(f, this.solved)];
    const term = f.let(weight.mul(solved.value));
    f.if(
      sum.value.eq(0).or(sum.shift.eq(solved.shift)),
      () => store(f, this.sum, sum.value.add(term), solved.shift),
      () => {
        const least = f.let(sum.shift.min(solved.shift));
        const total = sum.value.mul(exp(least.sub(sum.shift))).add(term.mul(exp(least.sub(solved.shift))));
        store(f, this.sum, total, least);
      },
    );
  }
}

function load(f: Body, address: number): Scaled {
  return { value: f.let(F64.load(address)), shift: f.let(F64.load(address, 8)) };
}

function store(f: Body, address: number, value: F64, shift: F64): void {
  f.store(address, value);
  f.store(address, shift, 8);
}
