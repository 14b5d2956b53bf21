import type { Expression } from '../../model/program';
import { childrenOf, freeSlots, hasDraws, instanceCount, readsState } from '../../model/walk';
import type { ChangeLog } from '../change-log';
import { type ExpressionCompiler, NEUTRAL, sizeOf } from '../expressions';
import { boxSteps } from '../instances';
import { INT32, within } from '../interval';
import type { Machine, Place } from '../machine';
import type { Environment } from '../environment';
import type { Body } from '../wasm/body';
import { conditional, F64, I32 } from '../wasm/values';
import { defineFamily, type Family } from './family';
import { type Survey, survey, type Surveyor } from './survey';
import { RunningSum, Tree } from './tree';

type Aggregate = Extract<Expression, { op: 'aggregate' }>;

/** An aggregate that costs fewer operations than this is simply evaluated. */
const WORTH_TRACKING = 80;

/**
 * Keeps the aggregates in some expressions up to date, term by term, where their loops do not depend
 * on the state. A term that faults is stored as NaN, and the aggregate is then evaluated as written:
 * so a fault is raised only if the expression really comes to it.
 */
export class Tracker {
  private readonly families = new Map<Expression, Family>();

  constructor(
    private readonly machine: Machine,
    private readonly log: ChangeLog,
    private readonly name: string,
    expressions: readonly Expression[],
  ) {
    const seen = new Set<Expression>();
    const search = (node: Expression): void => {
      if (seen.has(node) || !readsState(node)) return;
      seen.add(node);
      const nest = node.op === 'aggregate' && this.nestOf(node);
      if (!nest) return childrenOf(node).forEach(search);
      search(nest.term);
      this.track(node, nest);
    };
    expressions.forEach(search);
  }

  /** Emits the update after the changes in the log. */
  update(f: Body): void {
    for (const family of this.families.values()) f.emit(family.update);
  }

  refresh(f: Body): void {
    for (const family of this.families.values()) f.emit(family.refresh);
  }

  /** The tracked aggregates that some expressions read directly, and their families. */
  inputsOf(expressions: readonly Expression[]): { nodes: Expression[]; inputs: Family[] } {
    const found = new Map<Expression, Family>();
    const search = (node: Expression): void => {
      const family = this.families.get(node);
      if (family) found.set(node, family);
      else childrenOf(node).forEach(search);
    };
    expressions.forEach(search);
    return { nodes: [...found.keys()], inputs: [...found.values()] };
  }

  /** Makes a compiler read the tracked aggregates. */
  readonly extras: Partial<Environment> = {
    replace: (node, compileAsWritten) => {
      const total = this.families.get(node)?.total;
      if (!total || node.op !== 'aggregate') return undefined;
      const { value } = total;
      const result =
        node.fn === 'all' ? value.eq(0).toF64() : node.fn === 'any' ? value.gt(0).toF64() : value;
      return total instanceof RunningSum ? result : conditional(value.eq(value), result, compileAsWritten());
    },
  };

  compiler(f: Body, place: Place): ExpressionCompiler {
    return this.machine.compiler(f, place, this.extras);
  }

  /** An aggregate as loops that do not read the state, around one term. */
  private nestOf(node: Aggregate): { levels: Aggregate[]; term: Expression } | undefined {
    if (freeSlots(node).size > 0 || hasDraws(node)) return undefined;
    const { ranges } = this.machine;
    const mustHaveTerms = node.fn === 'min' || node.fn === 'max';
    const levels: Aggregate[] = [];
    const conditions: Expression[] = [];
    let term: Expression = node;
    while (term.op === 'aggregate' && term.fn === node.fn) {
      const { filter, ...level }: Aggregate = term;
      const { from, to } = level.loop;
      if ([from, to].some((bound) => readsState(bound) || !within(ranges.of(bound), INT32))) break;
      if (ranges.bindLoop(level.loop).low === 0 && mustHaveTerms) break;
      if (filter && mustHaveTerms) break;
      if (filter && readsState(filter)) conditions.push(filter);
      levels.push(filter && !readsState(filter) ? term : level);
      term = term.body;
    }
    const { type, range } = node;
    const neutral: Expression = { op: 'constant', value: NEUTRAL[node.fn], type, range };
    term = conditions.reduceRight((whenTrue: Expression, condition): Expression => {
      return {
        op: 'if',
        condition,
        whenTrue,
        whenFalse: neutral,
        type: whenTrue.type === 'real' ? 'real' : 'int',
        range,
      };
    }, term);
    const most = levels.reduce((count, { loop }) => count * ranges.bindLoop(loop).high, 1);
    return levels.length > 0 && most * sizeOf(term) >= WORTH_TRACKING ? { levels, term } : undefined;
  }

  /** From the number of a term to its loops' indices: by division if they fill a box, else by a table. */
  private indexer(levels: Aggregate[], { count, labels }: Survey): (term: I32) => I32[] {
    const { ranges } = this.machine;
    const sides = levels.map(({ loop }) => ({ from: ranges.of(loop.from).low, to: ranges.of(loop.to).high }));
    if (count > 0 && count === instanceCount({ indices: sides }))
      return (term) => boxSteps(sides, term).map((step, at) => step.add(sides[at].from));
    const table = this.machine.integers(labels.length);
    table.set(labels);
    return (term) => levels.map((_, at) => I32.load(term.mul(4 * levels.length), table.byteOffset + 4 * at));
  }

  private track(node: Aggregate, { levels, term }: { levels: Aggregate[]; term: Expression }): void {
    const { machine } = this;
    const slots = levels.map(({ loop }) => loop.slot);
    const { nodes, inputs } = this.inputsOf([term]);
    const trace = ({ compiler, term: next }: Surveyor): void => {
      const enter = (depth: number): void => {
        if (depth === levels.length) {
          const labels = slots.map((slot) =>
            compiler.real({ op: 'local', slot, type: 'int', range: node.range }).toI32(),
          );
          return next(slots, labels).reads(term);
        }
        const { loop, filter } = levels[depth];
        compiler.loop(loop, 10, () =>
          filter ? compiler.f.if(compiler.truth(filter), () => enter(depth + 1)) : enter(depth + 1),
        );
      };
      enter(0);
    };
    const found = survey(machine, nodes, [trace]);
    if (!found) return;

    const indicesOf = this.indexer(levels, found);
    const name = `${this.name}${this.families.size}`;
    const counts = node.fn === 'all' || node.fn === 'any';
    let mayFault = false;
    const compute = machine.builder.define(name, { index: I32 }, F64, (f, { index }) => {
      const fault = (): void => ((mayFault = true), f.return(F64.of(NaN)));
      const compiler = machine.compiler(f, { name: () => name }, { ...this.extras, fault });
      indicesOf(index).forEach((value, at) => compiler.bind(slots[at], f.let(value)));
      // `all` counts the terms that fail, and `any` those that hold.
      f.return(counts ? compiler.truth(term).ne(NEUTRAL[node.fn]).toF64() : compiler.real(term));
    });
    const { low, high } = machine.ranges.of(term);
    const operation = node.fn === 'all' || node.fn === 'any' ? 'sum' : node.fn;
    const largest = counts ? 1 : term.type === 'real' ? Infinity : Math.max(-low, high);
    const total =
      operation === 'sum' && largest * (found.count + 2) < 2 ** 53 && !mayFault
        ? new RunningSum(machine, found.count, largest)
        : new Tree(machine, found.count, operation);
    const plan = { name, total, term: (index: I32) => compute({ index }), cost: sizeOf(term), inputs };
    this.families.set(node, defineFamily(machine, this.log, { ...plan, links: found.links() }));
  }
}
