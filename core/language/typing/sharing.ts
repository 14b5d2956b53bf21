import type { Expression } from '../../model/program';
import { childrenOf } from '../../model/walk';
import { arrayDraws, arrayOfElements, elementsOf } from './arrays';
import type { Builder } from './builder';
import type { Value } from './values';

/** An expression of up to this many nodes is repeated, not named: later passes then see through it. */
const MOST_REPEATED = 12;
const NEVER_REPEATED = new Set<Expression['op']>(['chance', 'pick', 'bind', 'aggregate', 'graph']);

export function mayRepeat(expression: Expression): boolean {
  const nodes = [expression];
  for (const node of nodes) {
    if (NEVER_REPEATED.has(node.op)) return false;
    for (const child of childrenOf(node)) if (nodes.push(child) > MOST_REPEATED) return false;
  }
  return true;
}

/** Values that are evaluated once and then read any number of times. */
export class Sharing {
  readonly bindings: { slot: number; value: Expression }[] = [];

  constructor(private readonly build: Builder) {}

  /** Always names the value, unless it is a constant or a name already. */
  named(value: Expression): Expression {
    if (value.op === 'constant' || value.op === 'local') return value;
    const local = this.build.local(value.type, value.range, value);
    this.bindings.push({ slot: local.slot, value });
    return local;
  }

  scalar(value: Expression): Expression {
    return mayRepeat(value) ? value : this.named(value);
  }

  value(value: Value): Value {
    if (value.op === 'label') return { ...value, position: this.scalar(value.position) };
    if (value.op !== 'array') return this.scalar(value);
    if (!arrayDraws(this.build, value)) return value;
    const elements = elementsOf(this.build, value).map((element) => this.named(element));
    return arrayOfElements(this.build, elements, value.shape, value.range);
  }

  /** `body`, inside the bindings that it reads. */
  around(body: Expression): Expression {
    return this.bindings.reduceRight(
      (inner, { slot, value }) =>
        this.build.make({ op: 'bind', slot, value, body: inner, type: inner.type, range: body.range }),
      body,
    );
  }
}
