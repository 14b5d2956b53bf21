import type { Body } from '../../../kernel/wasm/body';
import { ModuleBuilder } from '../../../kernel/wasm/module';
import { F64, I32 } from '../../../kernel/wasm/values';
import { double, doubleAt, wordAt } from '../linear/addresses';

/** Visits never fall below this, so that no state drops out and no arithmetic is denormal. */
const FLOOR = 1e-290;

/** The inner loops of iteration. Arrays are given by address; each call does one run of its index. */
export interface IterationKernel {
  /** Sets visits[s] to its inflow for `count` states from `first`, `step` apart. No row is empty. */
  sweep(
    rowStart: number,
    source: number,
    value: number,
    visits: number,
    first: number,
    count: number,
    step: number,
  ): void;
  /** total[slot[e]] += value[e] * visits[source[e]] */
  addFlows(
    total: number,
    slot: number,
    value: number,
    visits: number,
    source: number,
    first: number,
    end: number,
  ): void;
  /** total[slot[e]] += value[e] */
  addValues(total: number, slot: number, value: number, first: number, end: number): void;
  /** value[e] *= factor[slot[e]] */
  scaleValues(factor: number, slot: number, value: number, first: number, end: number): void;
}

let compiled: WebAssembly.Module | undefined;

function addTo(f: Body, address: I32, amount: F64): void {
  const at = f.let(address);
  f.store(at, F64.load(at).add(amount));
}

export function iterationKernel(): WebAssembly.Module {
  if (compiled) return compiled;
  const builder = new ModuleBuilder();
  const rows = { rowStart: I32, source: I32, value: I32, visits: I32, state: I32, count: I32, step: I32 };
  builder.define('sweep', rows, undefined, (f, { rowStart, source, value, visits, state, count, step }) => {
    f.for(0, count, () => {
      const entry = f.let(wordAt(rowStart, state));
      const end = f.let(wordAt(rowStart, state.add(1)));
      const inflow = f.let(F64.of(FLOOR));
      f.loop(({ exit }) => {
        f.set(inflow, inflow.add(doubleAt(value, entry).mul(doubleAt(visits, wordAt(source, entry)))));
        f.set(entry, entry.add(1));
        f.branchIf(entry.ge(end), exit);
      });
      f.store(double(visits, state), inflow);
      f.set(state, state.add(step));
    });
  });

  const flows = { total: I32, slot: I32, value: I32, visits: I32, source: I32, first: I32, end: I32 };
  builder.define('addFlows', flows, undefined, (f, { total, slot, value, visits, source, first, end }) => {
    f.for(first, end, (e) =>
      addTo(f, double(total, wordAt(slot, e)), doubleAt(value, e).mul(doubleAt(visits, wordAt(source, e)))),
    );
  });

  const values = { bySlot: I32, slot: I32, value: I32, first: I32, end: I32 };
  builder.define('addValues', values, undefined, (f, { bySlot, slot, value, first, end }) => {
    f.for(first, end, (e) => addTo(f, double(bySlot, wordAt(slot, e)), doubleAt(value, e)));
  });
  builder.define('scaleValues', values, undefined, (f, { bySlot, slot, value, first, end }) => {
    f.for(first, end, (e) =>
      f.store(double(value, e), doubleAt(value, e).mul(doubleAt(bySlot, wordAt(slot, e)))),
    );
  });
  return (compiled = builder.compile());
}
