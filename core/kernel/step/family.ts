import type { ChangeLog } from '../change-log';
import type { Machine } from '../machine';
import type { Body } from '../wasm/body';
import type { Code } from '../wasm/code';
import { type F64, I32 } from '../wasm/values';
import type { Links } from './links';
import type { Total } from './tree';

/** Terms that depend on the state, and their total, kept up to date. */
export interface Family {
  total: Total;
  /** Recomputes every term. */
  refresh: Code;
  /** Recomputes the terms that the cells in the log concern. The `inputs` must be updated first. */
  update: Code;
  /** Whether the latest update may have changed the total. */
  changed: I32;
}

interface FamilyPlan {
  name: string;
  total: Total;
  term(index: I32): F64;
  /** The rough cost of one term. */
  cost: number;
  /** Absent if any term may concern any cell. */
  links?: Links;
  /** The families whose totals the terms read; in `links` they follow the cells. */
  inputs: readonly Family[];
}

export function defineFamily(machine: Machine, log: ChangeLog, plan: FamilyPlan): Family {
  const { name, total, term, cost, links, inputs } = plan;
  const { count } = total;
  const changed = machine.integers(1).byteOffset;
  const refresh = machine.builder.define(`refresh_${name}`, {}, undefined, (f) => {
    machine.charge(f, count * cost);
    f.for(0, count, (index) => total.put(f, index, term(index)));
    total.rebuild(f);
  })({});

  const forSources = (f: Body, visit: (source: I32) => void): void => {
    log.forEach(f, visit);
    for (const [at, input] of inputs.entries())
      f.if(input.changed, () => visit(I32.of(machine.system.cellCount + at)));
  };
  const update = machine.builder.define(`update_${name}`, {}, undefined, (f) => {
    const before = f.let(total.value);
    if (links) {
      const touched = f.declare(I32);
      forSources(f, (source) => f.set(touched, touched.add(links.count(source))));
      const each = (source: I32): void => links.forEach(f, source, (at) => total.set(f, at, f.let(term(at))));
      f.if(
        touched.lt(count),
        () => (machine.charge(f, touched.toF64().mul(cost + 10)), forSources(f, each)),
        () => f.emit(refresh),
      );
    } else f.emit(refresh);
    f.store(changed, total.value.ne(before));
  })({});
  return { total, refresh, update, changed: I32.load(changed) };
}
