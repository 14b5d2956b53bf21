/** Visits and rewrites of typed expressions and statements. */
import type { Expression, Loop, Statement } from './program';

type Rewrite = (expression: Expression) => Expression;

/** The direct parts of an expression, in the order of their evaluation. */
export function childrenOf(expression: Expression): Expression[] {
  const children: Expression[] = [];
  mapChildren(expression, (child) => (children.push(child), child));
  return children;
}

/** A copy with each direct part rewritten; a leaf is returned as it is. */
function mapChildren(node: Expression, rewrite: Rewrite): Expression {
  switch (node.op) {
    case 'constant':
    case 'local':
    case 'graph':
    case 'discounted':
      return node;
    case 'cell':
    case 'table':
      return { ...node, indices: node.indices.map((index) => rewrite(index)) };
    case 'select':
      return { ...node, index: rewrite(node.index), options: node.options.map((option) => rewrite(option)) };
    case 'unary':
      return { ...node, operand: rewrite(node.operand) };
    case 'binary':
      return { ...node, left: rewrite(node.left), right: rewrite(node.right) };
    case 'if':
      return {
        ...node,
        condition: rewrite(node.condition),
        whenTrue: rewrite(node.whenTrue),
        whenFalse: rewrite(node.whenFalse),
      };
    case 'bind':
      return { ...node, value: rewrite(node.value), body: rewrite(node.body) };
    case 'aggregate':
      return {
        ...node,
        loop: mapLoop(node.loop, rewrite),
        ...(node.filter && { filter: rewrite(node.filter) }),
        body: rewrite(node.body),
      };
    case 'chance':
      return { ...node, probability: rewrite(node.probability) };
    case 'pick':
      return { ...node, low: rewrite(node.low), high: rewrite(node.high) };
    case 'past':
      return { ...node, lag: rewrite(node.lag) };
  }
}

function mapLoop(loop: Loop, rewrite: Rewrite): Loop {
  return { slot: loop.slot, from: rewrite(loop.from), to: rewrite(loop.to) };
}

/** Visits every node, the whole before its parts. */
export function visitExpression(expression: Expression, visit: (node: Expression) => void): void {
  visit(expression);
  for (const child of childrenOf(expression)) visitExpression(child, visit);
}

export function someNode(expression: Expression, test: (node: Expression) => boolean): boolean {
  return test(expression) || childrenOf(expression).some((child) => someNode(child, test));
}

export function readsState(expression: Expression): boolean {
  return someNode(expression, ({ op }) => op === 'cell' || op === 'graph');
}

export function hasDraws(expression: Expression): boolean {
  return someNode(expression, ({ op }) => op === 'chance' || op === 'pick');
}

/** The slots that an expression reads and does not bind. */
export function freeSlots(expression: Expression): Set<number> {
  const read = new Set<number>();
  const bound: number[] = [];
  visitExpression(expression, (node) => {
    if (node.op === 'local') read.add(node.slot);
    if (node.op === 'bind') bound.push(node.slot);
    if (node.op === 'aggregate') bound.push(node.loop.slot);
  });
  for (const slot of bound) read.delete(slot);
  return read;
}

/** A copy with each outermost expression rewritten, in nested blocks too. */
function mapStatements(body: readonly Statement[], rewrite: Rewrite): Statement[] {
  return body.map((node): Statement => {
    switch (node.op) {
      case 'assign':
        return { ...node, indices: node.indices.map((index) => rewrite(index)), value: rewrite(node.value) };
      case 'let':
        return { ...node, value: rewrite(node.value) };
      case 'if':
        return {
          ...node,
          condition: rewrite(node.condition),
          whenTrue: mapStatements(node.whenTrue, rewrite),
          whenFalse: mapStatements(node.whenFalse, rewrite),
        };
      case 'for':
        return { ...node, loop: mapLoop(node.loop, rewrite), body: mapStatements(node.body, rewrite) };
      case 'choose':
        return {
          ...node,
          branches: node.branches.map((branch) => ({
            probability: rewrite(branch.probability),
            body: mapStatements(branch.body, rewrite),
          })),
        };
    }
  });
}

/** The outermost expressions of a block, those of nested blocks included. */
export function expressionsOf(body: readonly Statement[]): Expression[] {
  const expressions: Expression[] = [];
  mapStatements(body, (expression) => (expressions.push(expression), expression));
  return expressions;
}

/** Visits every statement, a block's head before its contents. */
export function visitStatements(body: readonly Statement[], visit: (node: Statement) => void): void {
  for (const node of body) {
    visit(node);
    if (node.op === 'if') visitStatements([...node.whenTrue, ...node.whenFalse], visit);
    if (node.op === 'for') visitStatements(node.body, visit);
    if (node.op === 'choose') for (const branch of node.branches) visitStatements(branch.body, visit);
  }
}

/** Whether running a block can involve chance. */
export function blockDraws(body: readonly Statement[]): boolean {
  let chooses = false;
  visitStatements(body, ({ op }) => (chooses ||= op === 'choose'));
  return chooses || expressionsOf(body).some(hasDraws);
}

export function instanceCount({ indices }: { indices: readonly { from: number; to: number }[] }): number {
  return indices.reduce((count, { from, to }) => count * Math.max(0, to - from + 1), 1);
}
