import { type Diagnostic, Refusal, warning } from '../diagnostics';
import type { Chain, SparseRows } from '../model/chain';
import { classesOf, membersOf } from '../model/classes';
import { FAINT, hasFaintMove } from '../model/rows';
import { stateName } from '../model/state-names';

const REMEDY = 'Lower the barrier, or add moves that jump it.';

/** Warns where the long run hangs on moves too faint to be stored faithfully. */
export function checkUnderflow(chain: Chain): Diagnostic[] {
  const barrier = describeBarrier(chain);
  if (!barrier) return [];
  const rescue = chain.energies ? ', though solve gets the long-run law from the target itself' : '';
  const message = `${barrier} No path will ever cross${rescue}. ${REMEDY}`;
  return [warning('underflow', message, chain.places?.header)];
}

/** Refuses such a chain. `what` is the subject of a sentence: the thing that would be wrong. */
export function requireNoBarrier(chain: Chain, what: string): void {
  const barrier = describeBarrier(chain);
  if (!barrier) return;
  const rescue = chain.energies ? ' With no options, solve gives the long-run law.' : '';
  throw new Refusal(
    'underflow',
    `${barrier} ${what} would be wrong. ${REMEDY}${rescue}`,
    chain.places?.header,
  );
}

function describeBarrier(chain: Chain): string | undefined {
  if (!hasFaintMove(chain)) return undefined;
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
    return `Every way from ${stateName(chain.names, state)} to ${until} takes a move less likely than ${FAINT}, which a double cannot hold.`;
  }
  return undefined;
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
