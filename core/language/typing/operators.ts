import type { Range } from '../../diagnostics';
import type { BinaryFunction, Expression } from '../../model/program';
import { hasDraws } from '../../model/walk';
import { counted } from '../../text';
import { typeMistake, unknownName } from '../mistakes';
import { labelText, type Node, type NodeOf } from '../syntax/tree';
import { nest } from './aggregates';
import { describeShape, elementWithin, loopsOver, sameShape, shapeOf } from './arrays';
import { joinTypes } from './builder';
import { Sharing } from './sharing';
import { asCondition, asScalar, findLocal, type Scope, type Typing, type Value } from './values';

const ASSOCIATIVE = new Set<BinaryFunction>(['+', '*', 'and', 'or', 'min', 'max']);

const isEquality = (fn: BinaryFunction): fn is '==' | '!=' => fn === '==' || fn === '!=';

/** A chain such as `a + b - c + ...` leans left and may be very long, so it is walked without recursion. */
export function typeBinary(typer: Typing, node: NodeOf<'binary'>, scope: Scope): Expression {
  const { build } = typer;
  if (isEquality(node.fn)) {
    return typeEquality(
      typer,
      node.fn,
      node.left,
      typer.value(node.left, scope),
      node.right,
      scope,
      node.range,
    );
  }
  const steps = [node];
  for (let { left } = node; left.kind === 'binary' && !isEquality(left.fn); left = left.left)
    steps.push(left);
  steps.reverse();
  const checked = (fn: BinaryFunction, operand: Expression, { range }: Node) =>
    fn === 'and' || fn === 'or' ? asCondition(operand, range) : operand;
  const runOf = (fn: BinaryFunction) => (fn === '-' ? '+' : fn);

  let result = typer.scalar(steps[0].left, scope);
  for (let start = 0, end = 1; start < steps.length; start = end++) {
    const fn = runOf(steps[start].fn);
    while (ASSOCIATIVE.has(fn) && end < steps.length && runOf(steps[end].fn) === fn) end++;
    const run = steps.slice(start, end);
    const first = checked(fn, result, run[0].left);
    const operands = run.map(({ right }) => checked(fn, typer.scalar(right, scope), right));
    if (run.length < 16) {
      result = run.reduce((left, step, at) => build.binary(step.fn, left, operands[at], step.range), first);
    } else {
      const terms = operands.map((term, at) =>
        run[at].fn === '-' ? build.unary('neg', term, term.range) : term,
      );
      result = build.join(fn, [first, ...terms], steps[end - 1].range);
    }
  }
  return result;
}

/** Beside a state or symbol, a bare word or integer names one first, even if a param has that name. */
function labelPosition(typer: Typing, node: Node, value: Value, scope: Scope): Expression {
  // An index or an argument stands for its value, even if a state has the same name.
  const isLocal = node.kind === 'name' && findLocal(scope, node.name);
  const name = isLocal ? (value.op === 'constant' ? String(value.value) : undefined) : labelText(node);
  const { noun = 'state', positions = new Map<string, number>() } = typer.labels ?? {};
  const position = name === undefined ? undefined : positions.get(name);
  if (value.op === 'label') return value.position;
  if (position !== undefined) return typer.build.number(position, node.range);
  if (name !== undefined) throw unknownName({ name, range: node.range }, noun, positions.keys());
  throw typeMistake(`A ${noun} can be compared only with another ${noun}.`, node.range);
}

function typeEquality(
  typer: Typing,
  fn: '==' | '!=',
  leftNode: Node,
  left: Value,
  rightNode: Node,
  scope: Scope,
  range: Range,
): Expression {
  const { build } = typer;
  const right = typer.value(rightNode, scope);
  if (left.op === 'label' || right.op === 'label') {
    const [a, b] = [
      labelPosition(typer, leftNode, left, scope),
      labelPosition(typer, rightNode, right, scope),
    ];
    return build.binary(fn, a, b, range);
  }
  if (left.op !== 'array' && right.op !== 'array') return build.binary(fn, left, right, range);
  if (!sameShape(shapeOf(left), shapeOf(right))) {
    const [a, b] = [describeShape(shapeOf(left)), describeShape(shapeOf(right))];
    throw typeMistake(`This compares ${a} with ${b}. Index the array, or use all or any.`, range);
  }
  const { loops, indices } = loopsOver(build, shapeOf(left), range);
  const cells = build.binary(
    fn,
    elementWithin(left, indices, range),
    elementWithin(right, indices, range),
    range,
  );
  return nest(build, fn === '==' ? 'all' : 'any', loops, cells, range);
}

export function typeMembership(typer: Typing, node: NodeOf<'in'>, scope: Scope): Expression {
  const { build } = typer;
  const { collection, range } = node;
  const sharing = new Sharing(build);
  const value = sharing.value(typer.value(node.value, scope));
  if (collection.kind === 'set') {
    const tests = collection.items.map((item) =>
      typeEquality(typer, '==', node.value, value, item, scope, range),
    );
    return tests.length === 0 ? build.boolean(false, range) : sharing.around(build.join('or', tests, range));
  }
  if (collection.kind !== 'range') {
    if (collection.kind === 'missing') typer.value(collection);
    throw typeMistake("After 'in' comes a set such as {1, 2} or a range such as 1..5.", collection.range);
  }
  const member = asScalar(value, node.value.range);
  const above = build.binary('>=', member, typer.scalar(collection.from, scope), range);
  const below = build.binary('<=', member, typer.scalar(collection.to, scope), range);
  return sharing.around(build.binary('and', above, below, range));
}

export function typeConditional(typer: Typing, node: NodeOf<'if'>, scope: Scope): Value {
  const { build } = typer;
  const { range } = node;
  const condition = typer.condition(node.condition, scope);
  const [yes, no] = [typer.value(node.whenTrue, scope), typer.value(node.whenFalse, scope)];
  if (yes.op === 'label' && no.op === 'label') {
    return { op: 'label', position: build.conditional(condition, yes.position, no.position, range), range };
  }
  if (yes.op !== 'array' || no.op !== 'array') {
    return build.conditional(
      condition,
      asScalar(yes, node.whenTrue.range),
      asScalar(no, node.whenFalse.range),
      range,
    );
  }
  if (condition.op === 'constant') return condition.value ? yes : no;
  if (!sameShape(yes.shape, no.shape)) {
    throw typeMistake(
      `One branch is ${describeShape(yes.shape)} and the other ${describeShape(no.shape)}.`,
      range,
    );
  }
  refuseDrawnArray(condition);
  return {
    op: 'array',
    type: joinTypes(yes.type, no.type),
    shape: yes.shape,
    range,
    element: (indices, at) =>
      build.conditional(
        typer.condition(node.condition, scope),
        yes.element(indices, at),
        no.element(indices, at),
        at,
      ),
  };
}

/** An array is read element by element, so a draw that chose the whole of it would be repeated. */
export function refuseDrawnArray(choice: Expression): void {
  if (!hasDraws(choice)) return;
  throw typeMistake(
    "A whole array cannot depend on one draw here. Name the draw with 'let' in an event.",
    choice.range,
  );
}

export function typeIndex(typer: Typing, node: NodeOf<'index'>, scope: Scope): Value {
  let { array: base, indices: nodes } = node;
  for (; base.kind === 'index'; base = base.array) nodes = [...base.indices, ...nodes];
  const array = typer.value(base, scope);
  if (array.op !== 'array') throw typeMistake('This is not an array, so it takes no index.', base.range);
  if (nodes.length === 0 || nodes.length > array.shape.length) {
    const takes = counted(array.shape.length, 'index', 'indices');
    throw typeMistake(`This array takes ${takes}, not ${nodes.length}.`, node.range);
  }
  const typeIndices = () => nodes.map((index) => typer.integer(index, scope));
  const indices = typeIndices();
  if (nodes.length === array.shape.length) {
    // The elements of a list may each repeat the indices.
    const sharing = new Sharing(typer.build);
    const repeats = array.variable === undefined && !array.isConstant;
    return sharing.around(
      array.element(repeats ? indices.map((index) => sharing.scalar(index)) : indices, node.range),
    );
  }
  indices.forEach(refuseDrawnArray);
  const inRange = indices.every(
    (index, axis) => index.op === 'constant' && index.value >= 0 && index.value < array.shape[axis],
  );
  return {
    op: 'array',
    type: array.type,
    shape: array.shape.slice(nodes.length),
    range: node.range,
    isConstant: array.isConstant && inRange,
    isList: array.isList && inRange,
    element: (inner, at) => array.element([...typeIndices(), ...inner], at),
  };
}
