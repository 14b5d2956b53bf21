import { limitReached } from '../../limits';
import type { ChainReward, SparseLaw, TimeKind } from '../../model/chain';
import type { WrittenMatrix } from '../../model/written-matrix';
import type { Work } from '../../work';
import { uniformOver } from '../written-chain';

interface Structure {
  perState: Float64Array;
  /** Earned by each move, keyed by `from * size + to`. */
  perMove: Map<number, number>;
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
    this.structures.set(name, (structure = { perState: new Float64Array(this.size), perMove: new Map() }));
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
  rewards(matrix: WrittenMatrix, kind: TimeKind): ChainReward[] {
    const sets = [...this.labels]
      .filter(([name, states]) => name !== 'init' && (name !== 'deadlock' || states.length > 0))
      .map(([name, states]) => {
        const values = new Float64Array(this.size);
        for (const state of states) values[state] = 1;
        return { name, isSet: true, values };
      });
    const amounts = [...this.structures].map(([name, structure]) => ({
      name: this.labels.has(name) ? `${name}_reward` : name,
      isSet: false,
      values: earningRates(structure, matrix, kind),
    }));
    return [...sets, ...amounts];
  }

  private requireRoom(): void {
    const { limits } = this.work;
    if ((this.labels.size + this.structures.size) * this.size > limits.transitions)
      throw limitReached('transitions', limits, 'The labels and rewards hold more values than a chain may');
  }
}

function earningRates({ perState, perMove, perExit }: Structure, matrix: WrittenMatrix, kind: TimeKind) {
  if (perMove.size === 0 && !perExit) return perState;
  const { size, from, to, value } = matrix;
  const [earned, exits] = [new Float64Array(size), new Float64Array(size)];
  for (let entry = 0; entry < value.length; entry++) {
    if (value[entry] <= 0) continue;
    const source = from[entry];
    earned[source] +=
      value[entry] * ((perMove.get(source * size + to[entry]) ?? 0) + (perExit?.[source] ?? 0));
    exits[source] += value[entry];
  }
  return perState.map((own, state) => own + earned[state] / (kind === 'dtmc' ? exits[state] || 1 : 1));
}
