import { type Diagnostic, warning } from '../../diagnostics';
import { limitReached } from '../../limits';
import type { ChainReward, SparseLaw, TimeKind } from '../../model/chain';
import { stateName } from '../../model/state-names';
import type { WrittenMatrix } from '../../model/written-matrix';
import { quoted } from '../../text';
import type { Work } from '../../work';
import { uniformOver } from '../written-chain';
import { matchRewards, type MoveRewards } from './move-rewards';

interface Structure {
  perState: Float64Array;
  perMove: MoveRewards;
  /** Earned by any move out of a state. */
  perExit?: Float64Array;
}

/** The labels and rewards of an explicit model, gathered from wherever its format keeps them. */
export class Annotations {
  private readonly labels = new Map<string, number[]>();
  private readonly structures = new Map<string, Structure>();

  constructor(
    private readonly size: number,
    private readonly work: Work,
  ) {}

  /** The states that bear a label; add to it. */
  label(name: string): number[] {
    const states = this.labels.get(name);
    if (states) return states;
    this.labels.set(name, []);
    this.requireRoom();
    return this.label(name);
  }

  structure(name: string): Structure {
    let structure = this.structures.get(name);
    if (structure) return structure;
    this.structures.set(
      name,
      (structure = { perState: new Float64Array(this.size), perMove: { from: [], to: [], amount: [] } }),
    );
    this.requireRoom();
    return structure;
  }

  get hasExitRewards(): boolean {
    return [...this.structures.values()].some(({ perExit }) => perExit);
  }

  get initial(): SparseLaw | undefined {
    const states = this.labels.get('init') ?? [];
    return states.length > 0 ? uniformOver(Uint32Array.from(new Set(states)).sort()) : undefined;
  }

  /** Labels become sets; what transitions earn becomes the rate at which their source earns it. */
  rewards(matrix: WrittenMatrix, kind: TimeKind): { rewards: ChainReward[]; notes: Diagnostic[] } {
    const sets = [...this.labels]
      .filter(([name, states]) => name !== 'init' && (name !== 'deadlock' || states.length > 0))
      .map(([name, states]) => {
        const values = new Float64Array(this.size);
        for (const state of states) values[state] = 1;
        return { name, isSet: true, values };
      });
    const notes: Diagnostic[] = [];
    const amounts = [...this.structures].flatMap(([written, structure]) => {
      const name = this.labels.has(written) ? `${written}_reward` : written;
      if (structure.perMove.amount.length === 0 && !structure.perExit)
        return { name, isSet: false, values: structure.perState };
      const { earned, doubt } = matchRewards(structure.perMove, matrix);
      if (doubt) {
        const [from, to] = doubt.map((state) => stateName(matrix.names, state));
        const outcome = earned
          ? "It was given to them all, which is right for PRISM's default engine and wrong for -explicit."
          : 'It is not known which earns what, so the reward was left out.';
        const message = `The transitions from ${from} to ${to} do not have a line each in the reward ${quoted(name)}. ${outcome} To be sure, read the PRISM model itself.`;
        notes.push(warning('assumed', message, matrix.rowRange(doubt[0])));
      }
      return earned ? { name, isSet: false, values: earningRates(structure, earned, matrix, kind) } : [];
    });
    return { rewards: [...sets, ...amounts], notes };
  }

  private requireRoom(): void {
    const { limits } = this.work;
    if ((this.labels.size + this.structures.size) * this.size > limits.transitions)
      throw limitReached('transitions', limits, 'The labels and rewards hold more values than a chain may');
  }
}

/** What is earned by `perExit` and by single moves, which is `earned`, joins what the state itself earns. */
function earningRates(
  { perState, perExit }: Structure,
  earned: Float64Array,
  matrix: WrittenMatrix,
  kind: TimeKind,
) {
  const { size, from, value } = matrix;
  const exits = new Float64Array(size);
  for (let entry = 0; entry < value.length; entry++) exits[from[entry]] += Math.max(0, value[entry]);
  return perState.map((own, state) => {
    const ofMoves = earned[state] + exits[state] * (perExit?.[state] ?? 0);
    return own + ofMoves / (kind === 'dtmc' ? exits[state] || 1 : 1);
  });
}
