import { evaluate, Fault } from '../../model/evaluate';
import type { Expression, Variable } from '../../model/program';
import { visitExpression } from '../../model/walk';
import type { TypedCommand } from './commands';

const MOST_VALUATIONS = 4096;
/** Evaluation steps for one model. Once they are spent, guards are taken to overlap, which is always safe. */
const BUDGET = 5e6;

interface Conjunct {
  condition: Expression;
  reads: Set<number>;
}

function conjunctsOf(guard: Expression): Conjunct[] {
  if (guard.op === 'binary' && guard.fn === 'and') return [guard.left, guard.right].flatMap(conjunctsOf);
  const reads = new Set<number>();
  visitExpression(guard, (node) => node.op === 'cell' && reads.add(node.variable));
  return [{ condition: guard, reads }];
}

/** Proves that commands are never enabled together, by trying every value of the few variables concerned. */
export class Exclusion {
  private spent = 0;
  private readonly cells: Int32Array;

  constructor(private readonly variables: readonly Variable[]) {
    this.cells = new Int32Array(variables.length);
  }

  /** Splits commands into groups, in each of which at most one is enabled at a time. */
  groups(commands: TypedCommand[]): TypedCommand[][] {
    const groups: { command: TypedCommand; conjuncts: Conjunct[] }[][] = [];
    for (const command of commands) {
      const conjuncts = conjunctsOf(command.guard);
      const excludes = (other: Conjunct[]) =>
        this.spent < BUDGET && conjuncts.some((a) => other.some((b) => this.contradict(a, b)));
      const group =
        this.spent < BUDGET &&
        groups.find((members) => members.every((member) => excludes(member.conjuncts)));
      if (group) group.push({ command, conjuncts });
      else groups.push([{ command, conjuncts }]);
    }
    return groups.map((members) => members.map(({ command }) => command));
  }

  private contradict(a: Conjunct, b: Conjunct): boolean {
    const { variables, cells } = this;
    const reads = [...new Set([...a.reads, ...b.reads])].map((index) => variables[index]);
    const valuations = reads.reduce((count, { low, high }) => count * (high - low + 1), 1);
    this.spent += 10 + reads.length;
    if (reads.length === a.reads.size + b.reads.size || valuations > MOST_VALUATIONS) return false;
    const environment = { locals: [], variables, cells, tick: () => this.spent++ };
    try {
      for (let valuation = 0; valuation < valuations; valuation++) {
        let rest = valuation;
        for (const { offset, low, high } of reads) {
          cells[offset] = low + (rest % (high - low + 1));
          rest = Math.floor(rest / (high - low + 1));
        }
        if (this.spent > BUDGET || (evaluate(a.condition, environment) && evaluate(b.condition, environment)))
          return false;
      }
      return true;
    } catch (thrown) {
      if (thrown instanceof Fault) return false;
      throw thrown;
    }
  }
}
