import { type Diagnostic, warning } from '../diagnostics';
import type { Chain, SparseRows } from '../model/chain';
import { classesOf, membersOf } from '../model/classes';
import { stateName } from '../model/state-names';

/** Below this a double has under eight digits, and a move of any smaller chance is stored as 5e-324. */
const FAINT = 1e-315;

/** Warns where the long run hangs on moves too faint to be stored faithfully. */
export function checkUnderflow(chain: Chain): Diagnostic[] {
  if (!hasFaintMove(chain)) return [];
  const { classOf, period } = classesOf(chain);
  const wells = classesOf(withoutFaintMoves(chain));
  const firstWell = new Map<number, number>();
  for (const index of wells.closed) {
    const [state] = membersOf(wells, index);
    const isTransient = period[classOf[state]] === 0;
    const other = firstWell.get(classOf[state]);
    firstWell.set(classOf[state], state);
    if (other === undefined && !isTransient) continue;
    const until = other === undefined ? 'the long run' : stateName(chain.names, other);
    const message =
      `Every way from ${stateName(chain.names, state)} to ${until} takes a move less likely than ${FAINT}, ` +
      'which a double cannot hold. Long-run values and passage times may be wrong, and no simulated path will ' +
      'cross. Lower the barrier, or add moves that jump it.';
    return [warning('underflow', message, chain.places?.header)];
  }
  return [];
}

function hasFaintMove({ value }: SparseRows): boolean {
  for (let entry = 0; entry < value.length; entry++) if (value[entry] < FAINT) return true;
  return false;
}

function withoutFaintMoves({ size, rowStart, target, value }: SparseRows): SparseRows {
  const starts = new Uint32Array(size + 1);
  for (let state = 0, count = 0; state < size; state++) {
    for (let entry = rowStart[state]; entry < rowStart[state + 1]; entry++)
      if (value[entry] >= FAINT) count++;
    starts[state + 1] = count;
  }
  const isKept = (_: number, entry: number): boolean => value[entry] >= FAINT;
  return { size, rowStart: starts, target: target.filter(isKept), value: value.filter(isKept) };
}
