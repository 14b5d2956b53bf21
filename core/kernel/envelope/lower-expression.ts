/** Typed expressions as terms, with a condition for each fault that the declared ranges do not rule out. */
import type { Range } from '../../diagnostics';
import { AGGREGATES } from '../../model/evaluate';
import type { Expression, Variable } from '../../model/program';
import { argExtreme } from './arg-extreme';
import { levelRange, valueTerm } from './levels';
import { checkBinary } from './numeric-faults';
import { NoEnvelope } from './refusal';
import type { Scope } from './scope';
import { EMPTY_FOLD, type FoldOp, isConstant, isTruth, type Term } from './term';

type Of<Op extends Expression['op']> = Expression & { op: Op };

export function lowerCondition(scope: Scope, node: Expression): Term {
  const { terms } = scope;
  const term = lowerExpression(scope, node);
  return isTruth(term) ? term : terms.not(terms.binary('==', term, 0));
}

export function lowerWhole(scope: Scope, node: Expression): Term {
  return scope.terms.unary('floor', lowerExpression(scope, node));
}

export function lowerCell(scope: Scope, variable: Variable, indices: readonly Expression[]): Term {
  const position = scope.terms.binary('+', lowerPosition(scope, variable, indices), variable.offset);
  return scope.terms.cell(variable, levelRange(variable), position);
}

export function lowerExpression(scope: Scope, node: Expression): Term {
  const { terms } = scope;
  const lower = (part: Expression): Term => lowerExpression(scope, part);
  switch (node.op) {
    case 'constant':
      return terms.of(node.value);
    case 'local':
      return scope.local(node.slot);
    case 'cell': {
      const variable = scope.variables[node.variable];
      return valueTerm(terms, variable, scope.read(lowerCell(scope, variable, node.indices)));
    }
    case 'table': {
      const position = lowerPosition(scope, node.table, node.indices);
      return node.table.values.length > 0 ? terms.lookup(node.table.values, position) : terms.of(0);
    }
    case 'select': {
      const index = lowerPosition(scope, { name: 'the array', shape: [node.options.length] }, [node.index]);
      const options = node.options.map((option, i) =>
        scope.under(terms.binary('==', index, i), () => lower(option)),
      );
      return options.reduceRight(
        (rest, option, i) => terms.if(terms.binary('<=', index, i), option, rest),
        options.at(-1) ?? terms.of(0),
      );
    }
    case 'unary': {
      const operand = node.fn === 'not' ? lowerCondition(scope, node.operand) : lower(node.operand);
      if (node.fn !== 'sqrt' && node.fn !== 'log') return terms.unary(node.fn, operand);
      scope.fault(
        terms.binary('<', operand, 0),
        'bad-number',
        `the argument of ${node.fn} is negative`,
        node.range,
      );
      return terms.unary(node.fn, terms.max(operand, 0));
    }
    case 'binary':
      return lowerBinary(scope, node);
    case 'if': {
      const condition = lowerCondition(scope, node.condition);
      if (condition.op === 'constant') return lower(condition.value ? node.whenTrue : node.whenFalse);
      const whenTrue = scope.under(condition, () => lower(node.whenTrue));
      return terms.if(
        condition,
        whenTrue,
        scope.under(terms.not(condition), () => lower(node.whenFalse)),
      );
    }
    case 'bind':
      return scope.binding(node.slot, lower(node.value), () => lower(node.body));
    case 'aggregate':
      return lowerAggregate(
        scope,
        node,
        node.fn === 'all' || node.fn === 'any' ? lowerCondition : lowerExpression,
      );
    case 'chance': {
      const probability = lower(node.probability);
      scope.fault(
        terms.outside(probability, 0, 1),
        'out-of-range',
        'a probability is outside 0..1',
        node.range,
      );
      return terms.binary('<', terms.draw(scope.counters), probability);
    }
    case 'pick':
      return lowerPick(scope, lowerWhole(scope, node.low), lowerWhole(scope, node.high), node.range);
    case 'graph':
      throw new NoEnvelope(
        `${node.property}(...) concerns a whole graph, which bounds on single edges do not settle.`,
        node.range,
      );
    case 'past':
    case 'discounted':
      throw new NoEnvelope(`An event model has no ${node.op}(...).`, node.range);
  }
}

function lowerPosition(
  scope: Scope,
  { name, shape }: { name: string; shape: readonly number[] },
  indices: readonly Expression[],
): Term {
  const { terms } = scope;
  return indices.reduce((position, node, axis) => {
    const index = lowerExpression(scope, node);
    const whole = terms.unary('floor', index);
    const isBad = terms.or(terms.outside(index, 0, shape[axis] - 1), terms.binary('<', whole, index));
    scope.fault(
      isBad,
      'out-of-range',
      `an index is outside 0..${shape[axis] - 1}, the range of ${name}`,
      node.range,
    );
    return terms.binary(
      '+',
      terms.binary('*', position, shape[axis]),
      terms.clamp(whole, 0, shape[axis] - 1),
    );
  }, terms.of(0));
}

function lowerBinary(scope: Scope, node: Of<'binary'>): Term {
  const { terms } = scope;
  const { fn } = node;
  if (fn === 'and' || fn === 'or') {
    const left = lowerCondition(scope, node.left);
    const goesOn = fn === 'and' ? left : terms.not(left);
    if (isConstant(goesOn, 0)) return left;
    return terms.binary(
      fn,
      left,
      scope.under(goesOn, () => lowerCondition(scope, node.right)),
    );
  }
  const [a, b] = [lowerExpression(scope, node.left), lowerExpression(scope, node.right)];
  checkBinary(scope, fn, a, b, node.range);
  if (fn === '>' || fn === '>=') return terms.binary(fn === '>' ? '<' : '<=', b, a);
  if (fn === '!=') return terms.not(terms.binary('==', a, b));
  return fn === 'div' ? terms.floorOfQuotient(a, b) : terms.binary(fn, a, b);
}

function lowerPick(scope: Scope, low: Term, high: Term, range: Range): Term {
  const { terms } = scope;
  const count = terms.binary('+', terms.binary('-', high, low), 1);
  scope.fault(terms.outside(count, 1, Number.MAX_VALUE), 'out-of-range', 'pick has no value to give', range);
  const offset = terms.unary('floor', terms.binary('*', terms.draw(scope.counters), count));
  // The upper end changes no value, but lets bounds see it.
  return terms.min(terms.binary('+', low, offset), high);
}

export function lowerAggregate(
  scope: Scope,
  node: Of<'aggregate'>,
  lowerBody: (scope: Scope, body: Expression) => Term,
): Term {
  const { terms } = scope;
  const fn = AGGREGATES[node.fn].fn as FoldOp;
  const [from, to] = [lowerWhole(scope, node.loop.from), lowerWhole(scope, node.loop.to)];
  const goesOn = (sofar: Term): Term => (fn === 'and' ? sofar : fn === 'or' ? terms.not(sofar) : terms.of(1));
  let total = terms.of(EMPTY_FOLD[fn]);

  const turn = (index: Term, inside: Term): { counted: Term; term: Term } => {
    const firstFault = scope.faults.length;
    const { counted, value } = scope.binding(node.loop.slot, index, () => {
      const passes = node.filter ? lowerCondition(scope, node.filter) : terms.of(1);
      const body = isConstant(passes, 0) ? passes : scope.under(passes, () => lowerBody(scope, node.body));
      return { counted: terms.and(inside, passes), value: body };
    });
    const term = terms.if(counted, value, EMPTY_FOLD[fn]);
    // `all` and `any` stop at the first term that decides them, so later faults do not happen.
    if (scope.faults.length > firstFault && (fn === 'and' || fn === 'or')) {
      const sofar = index.op === 'constant' ? total : foldBefore(scope, fn, index, from, term);
      for (const fault of scope.faults.slice(firstFault))
        fault.condition = terms.and(fault.condition, goesOn(sofar));
    }
    if (index.op === 'constant') {
      checkBinary(scope, fn, total, term, node.range);
      total = terms.binary(fn, total, term);
    }
    return { counted, term };
  };
  const loop = scope.repeat(from, to, node.range, (index, inside) =>
    scope.under(inside, () => turn(index, inside)),
  );

  const result = 'bodies' in loop ? total : scope.fold(fn, loop.counter, from, to, loop.body.term);
  if (node.fn === 'min' || node.fn === 'max') {
    const isOfIndices = node.body.op === 'local' && node.body.slot === node.loop.slot;
    if (isOfIndices && from.op === 'constant' && to.op === 'constant') {
      const filters =
        'bodies' in loop
          ? { bodies: loop.bodies.map(({ counted }) => counted) }
          : { counter: loop.counter, body: loop.body.counted };
      const equality = argExtreme(terms, node.fn, from.value, to.value, filters);
      if (equality) {
        // Some term is the extreme, so there is an index.
        const index = terms.clamp(result, from.value, to.value);
        scope.equalities.set(index, equality);
        return index;
      }
    }
    const hasTerms =
      'bodies' in loop
        ? terms.or(...loop.bodies.map(({ counted }) => counted))
        : node.filter
          ? terms.fold('or', loop.counter, from, to, loop.body.counted)
          : terms.binary('<=', from, to);
    scope.fault(terms.not(hasTerms), 'bad-number', `${node.fn} has no terms`, node.range);
  }
  if ('bodies' in loop) return result;
  const { low, high } = fn === '+' ? result.range : loop.body.term.range;
  if ((fn === '+' && low === -Infinity && high === Infinity) || (fn === '*' && high - low === Infinity)) {
    const isInfinite = terms.outside(loop.body.term, -Number.MAX_VALUE, Number.MAX_VALUE);
    if (scope.mayMeet(isInfinite))
      throw new NoEnvelope(
        `A term of this ${node.fn} may be infinite, so the ${node.fn} cannot be bounded.`,
        node.range,
      );
  }
  return result;
}

/** The fold of `term` over the turns before the present one. */
function foldBefore({ terms }: Scope, fn: FoldOp, counter: Term, from: Term, term: Term): Term {
  const earlier = terms.counter(counter.range);
  return terms.fold(
    fn,
    earlier,
    from,
    terms.binary('-', counter, 1),
    terms.substitute(term, counter, earlier),
  );
}
