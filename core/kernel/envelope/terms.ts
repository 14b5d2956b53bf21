import type { Variable } from '../../model/program';
import { applyOperation, type Operation } from './beforehand';
import { commonDivisor, type LinearForm, linearForm } from './linear';
import {
  type BinaryOp,
  type Cell,
  EMPTY_FOLD,
  type End,
  type FoldOp,
  isConstant,
  isExact,
  isTruth,
  memoised,
  type Term,
  type UnaryOp,
} from './term';
import { isFixed, isLibraryCall, mostTurns, TermTable } from './term-table';

export type Operand = Term | number;

const LARGEST_TABLE = 4096;

/** Builds terms, and simplifies them as far as keeps every value the same. */
export class Terms extends TermTable {
  private sites = 0;

  of(operand: Operand): Term {
    return typeof operand === 'number' ? this.constant(operand) : operand;
  }

  draw(counters: readonly Term[]): Term {
    return this.make({ op: 'draw', site: this.sites++ }, counters);
  }

  /** Positions are clamped here and in `lookup`, so that no term can read other memory. */
  cell(variable: Variable, levels: Term['range'], position: Term): Term {
    const inside = this.within(variable, position);
    return this.make({ op: 'cell', variable, pending: false }, [inside], { range: levels, whole: true });
  }

  /** Another view of a cell: one of its bounds, its pending value, or the cell at another position. */
  cellLike(cell: Cell, change: { end?: End; pending?: boolean }, position = cell.args[0]): Term {
    const { variable, pending, end, range } = cell;
    const inside = this.within(variable, position);
    return this.make({ op: 'cell', variable, pending, end, ...change }, [inside], { range, whole: true });
  }

  written(variable: Variable, position: Term): Term {
    return this.make({ op: 'written', variable }, [this.within(variable, position)]);
  }

  lookup(values: Float64Array, index: Term): Term {
    return this.make({ op: 'lookup', values }, [this.clamp(index, 0, values.length - 1)]);
  }

  fold(fn: FoldOp, counter: Term, from: Term, to: Term, body: Term): Term {
    const first = this.max(from, counter.range.low);
    const last = this.min(to, counter.range.high);
    if (mostTurns(first, last) === 0 || isConstant(body, EMPTY_FOLD[fn])) return this.of(EMPTY_FOLD[fn]);
    return this.make({ op: 'fold', fn, counter }, [first, last, body]);
  }

  if(condition: Term, whenTrue: Operand, whenFalse: Operand): Term {
    let [yes, no] = [this.of(whenTrue), this.of(whenFalse)];
    if (condition.op === 'constant') return condition.value ? yes : no;
    if (yes.op === 'if' && yes.args[0] === condition) yes = yes.args[1];
    if (no.op === 'if' && no.args[0] === condition) no = no.args[2];
    if (yes === no) return yes;
    if (isConstant(no, 0) && isTruth(yes)) return this.and(condition, yes);
    if (isConstant(yes, 0) && isConstant(no, 1)) return this.not(condition);
    return this.make({ op: 'if' }, [condition, yes, no]);
  }

  unary(fn: UnaryOp, a: Term): Term {
    if ((fn === 'floor' || fn === 'ceil') && a.whole) return a;
    if (fn === 'abs' && a.range.low >= 0) return a;
    if (fn === 'not' && a.op === 'unary' && a.fn === 'not') return a.args[0];
    if (fn === 'not' && a.op === 'binary' && (a.fn === '<' || a.fn === '<='))
      return this.binary(a.fn === '<' ? '<=' : '<', a.args[1], a.args[0]);
    const form = fn === 'neg' && !isFixed(a) && linearForm(undefined, -1, a);
    return form ? this.sumOf(form) : this.operation({ op: 'unary', fn }, [a]);
  }

  binary(fn: BinaryOp, left: Operand, right: Operand): Term {
    const [a, b] = [this.of(left), this.of(right)];
    const simpler = isFixed(a) && isFixed(b) ? undefined : this.simplify(fn, a, b);
    return simpler ?? this.operation({ op: 'binary', fn }, [a, b]);
  }

  not(a: Term): Term {
    return this.unary('not', a);
  }

  and(...conditions: Term[]): Term {
    return conditions.reduce((a, b) => this.binary('and', a, b), this.of(1));
  }

  or(...conditions: Term[]): Term {
    return conditions.reduce((a, b) => this.binary('or', a, b), this.of(0));
  }

  min(a: Operand, b: Operand): Term {
    return this.binary('min', a, b);
  }

  max(a: Operand, b: Operand): Term {
    return this.binary('max', a, b);
  }

  clamp(term: Term, low: number, high: number): Term {
    return term.range.low >= low && term.range.high <= high ? term : this.min(this.max(term, low), high);
  }

  outside(term: Term, low: number, high: number): Term {
    return this.or(this.binary('<', term, low), this.binary('<', high, term));
  }

  floorOfQuotient(dividend: Term, divisor: Operand): Term {
    const { low, high } = this.of(divisor).range;
    const form = low === high && !isFixed(dividend) && linearForm(undefined, 1, dividend);
    if (
      !form ||
      !Number.isInteger(low) ||
      commonDivisor([form.constant, ...form.multiples.values()]) % low !== 0
    )
      return this.unary('floor', this.binary('/', dividend, divisor));
    const multiples = new Map([...form.multiples].map(([term, multiple]) => [term, multiple / low]));
    return this.sumOf({ constant: form.constant / low, multiples });
  }

  /** The same operation on other arguments. */
  rebuild(term: Term, args: readonly Term[]): Term {
    const [a, b, c] = args;
    if (args.every((arg, i) => arg === term.args[i])) return term;
    if (term.op === 'unary') return this.unary(term.fn, a);
    if (term.op === 'binary') return this.binary(term.fn, a, b);
    if (term.op === 'if') return this.if(a, b, c);
    if (term.op === 'lookup') return this.lookup(term.values, a);
    if (term.op === 'fold') return this.fold(term.fn, term.counter, a, b, c);
    if (term.op === 'cell') return this.cellLike(term, {}, a);
    if (term.op === 'written') return this.written(term.variable, a);
    return term.op === 'draw' ? this.make({ op: 'draw', site: term.site }, args) : term;
  }

  substitute(root: Term, part: Term, replacement: Term): Term {
    const rewrite: (term: Term) => Term = memoised((term) =>
      term === part ? replacement : this.rebuild(term, term.args.map(rewrite)),
    );
    return rewrite(root);
  }

  /** Applies `change` to each value that a tree of `if`s can choose. */
  mapOutcomes(root: Term, change: (outcome: Term) => Term): Term {
    const rewrite: (term: Term) => Term = memoised((term) =>
      term.op === 'if' ? this.if(term.args[0], rewrite(term.args[1]), rewrite(term.args[2])) : change(term),
    );
    return rewrite(root);
  }

  private within({ offset, cellCount }: Variable, position: Term): Term {
    return this.clamp(position, offset, offset + cellCount - 1);
  }

  private simplify(fn: BinaryOp, a: Term, b: Term): Term | undefined {
    switch (fn) {
      case '+':
      case '-': {
        const form = linearForm(a, fn === '+' ? 1 : -1, b);
        return form
          ? this.sumOf(form)
          : isConstant(b, 0)
            ? a
            : fn === '+' && isConstant(a, 0)
              ? b
              : undefined;
      }
      case '*': {
        if (a.op === 'constant') return this.binary('*', b, a);
        const form = b.op === 'constant' && linearForm(undefined, b.value, a);
        return form ? this.sumOf(form) : isConstant(b, 1) ? a : undefined;
      }
      case '/':
        return isConstant(b, 1) ? a : undefined;
      case 'mod':
        return a.range.low >= 0 && a.range.high < b.range.low ? a : undefined;
      case 'min':
      case 'and':
        return a === b || a.range.high <= b.range.low ? a : b.range.high <= a.range.low ? b : undefined;
      case 'max':
      case 'or':
        return a === b || a.range.low >= b.range.high ? a : b.range.low >= a.range.high ? b : undefined;
      case '^':
        return undefined;
      default:
        return this.simplifyComparison(fn, a, b);
    }
  }

  private simplifyComparison(fn: '<' | '<=' | '==', a: Term, b: Term): Term | undefined {
    if (a === b) return this.of(+(fn !== '<'));
    const form = linearForm(a, -1, b);
    if (form && [...form.multiples.values()].every((multiple) => multiple === 0))
      return this.binary(fn, form.constant, 0);
    // Equality with an extreme is an inequality, which has a direction.
    if (fn === '==' && a.range.low >= b.range.high) return this.binary('<=', a, b);
    if (fn === '==' && b.range.low >= a.range.high) return this.binary('<=', b, a);
    if (isTruth(a) && b.op === 'constant') return this.if(a, this.binary(fn, 1, b), this.binary(fn, 0, b));
    if (isTruth(b) && a.op === 'constant') return this.if(b, this.binary(fn, a, 1), this.binary(fn, a, 0));
    return undefined;
  }

  /** One spelling for each form, with the common factor outside: a field of spins becomes a count. */
  private sumOf({ constant, multiples }: LinearForm): Term {
    const plain = (fn: BinaryOp, a: Term, b: Term): Term => this.make({ op: 'binary', fn }, [a, b]);
    const times = (term: Term, factor: number): Term =>
      factor === 1 ? term : plain('*', term, this.of(factor));
    const parts = [...multiples].filter(([, multiple]) => multiple !== 0);
    if (parts.length === 0) return this.of(constant);
    parts.sort(([a, m], [b, n]) => Math.sign(n) - Math.sign(m) || a.id - b.id);
    const factor = commonDivisor(parts.map(([, multiple]) => multiple)) * Math.sign(parts[0][1]);
    let sum = times(parts[0][0], parts[0][1] / factor);
    for (const [term, multiple] of parts.slice(1))
      sum = plain(multiple * factor > 0 ? '+' : '-', sum, times(term, Math.abs(multiple / factor)));
    return constant === 0 ? times(sum, factor) : plain('+', times(sum, factor), this.of(constant));
  }

  private operation(node: Operation, args: readonly Term[]): Term {
    const term = this.make(node, args);
    const isWorthTable = isLibraryCall(term) || (!isTruth(term) && soleInput(term)?.op === 'lookup');
    return (isWorthTable && this.tabulate(term)) || term;
  }

  /** A function of one whole number with few values, as a table. */
  private tabulate(root: Term): Term | undefined {
    const size = ({ range }: Term): number => range.high - range.low + 1;
    let index: Term | undefined;
    for (let part = soleInput(root); part; part = soleInput(part))
      if (isExact(part) && size(part) <= (index ? size(index) : LARGEST_TABLE)) index = part;
    if (!index) return undefined;
    const valueAt = (term: Term, at: number): number => {
      if (term === index || term.op === 'constant') return term === index ? at : term.range.low;
      const [a, b] = term.args.map((arg) => valueAt(arg, at));
      return applyOperation(term as Operation, a, b, 0);
    };
    const { low } = index.range;
    const values = Float64Array.from({ length: size(index) }, (_, i) => valueAt(root, low + i));
    return this.lookup(values, this.binary('-', index, low));
  }
}

/** The one argument of an operation that is not a constant. */
function soleInput(term: Term): Term | undefined {
  if (term.op !== 'unary' && term.op !== 'binary' && term.op !== 'lookup') return undefined;
  const inputs = term.args.filter(({ op }) => op !== 'constant');
  return inputs.length === 1 ? inputs[0] : undefined;
}
