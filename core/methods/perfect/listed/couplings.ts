/** The couplings of one chain. Each is built only when asked for, since tables can be large. */
import { Refusal } from '../../../diagnostics';
import type { Chain } from '../../../model/chain';
import { stateName } from '../../../model/state-names';
import type { Work } from '../../../work';
import type { TimeBound } from '../family';
import type { LISTED_RULES } from '../request';
import { compileKernel } from './kernel';
import { constantMapBound, mapTable } from './map-table';
import { enforceOrder, isMonotone, mapsKeepOrder } from './monotone';
import { reordered } from './reorder';
import type { RuleTable } from './rule-table';
import { slotTable, treeBound } from './slot-table';
import { chooseRoot, spanningTree } from './spanning-tree';
import { largestDegree, lazyChain, type StepChain, stepChainOf } from './step-chain';
import { addGuide, columnMinima, doeblinTable, inverseTable } from './strip-table';
import type { CompiledRule } from './trajectories';

export type ListedRule = (typeof LISTED_RULES)[number];

export interface Coupling extends CompiledRule {
  rule: ListedRule;
  /** How a heuristic departs from the plain rule. */
  variant?: string;
  steps: StepChain;
  bound?: TimeBound;
  /** Whether it coalesces by construction. */
  guaranteed: boolean;
  /** The name of a state, by its position in `steps`. */
  nameOf(state: number): string;
}

type Traits = Partial<Pick<Coupling, 'variant' | 'bound' | 'guaranteed' | 'monotone'>>;

export class Couplings {
  private readonly plain: StepChain;
  /** No coupling of a periodic chain coalesces, so that is made lazy. */
  readonly aperiodic: StepChain;
  private reorderedChain?: StepChain;

  constructor(
    readonly chain: Chain,
    private readonly work: Work,
  ) {
    this.plain = stepChainOf(chain);
    this.aperiodic = this.plain.period > 1 ? lazyChain(this.plain) : this.plain;
  }

  /** The rule as the user asked for it. */
  named(rule: ListedRule): Coupling {
    const coupling = this[rule]();
    if (coupling) return coupling;
    throw new Refusal(
      'no-coalescence',
      'No column of the transition matrix is positive throughout, so the Doeblin rule has no draw that ' +
        'sends all states to one. Use --coupling alias or auto.',
      this.chain.places?.header,
    );
  }

  inverse(steps = this.aperiodic, variant?: string): Coupling {
    const table = inverseTable(steps);
    const monotone = isMonotone(steps);
    if (monotone) enforceOrder(table);
    // In an irreducible chain, enough of the smallest draws take the top state to the bottom.
    return this.coupling('inverse', steps, table, { variant, monotone, guaranteed: monotone });
  }

  inverseReordered(): Coupling {
    return this.inverse(this.reordered(), 'states reordered');
  }

  /** The inverse rule on an arrangement of the chain that is monotone, if there is one. */
  monotone(arrangement: 'as listed' | 'reordered'): Coupling | undefined {
    const steps = arrangement === 'reordered' ? this.reordered() : this.aperiodic;
    const variant = arrangement === 'reordered' ? 'states reordered' : undefined;
    if (isMonotone(steps)) return this.inverse(steps, variant);
    if (!isMonotone(steps, 0.5)) return undefined;
    return this.inverse(lazyChain(steps), variant ? `${variant}, made lazy` : 'made lazy');
  }

  /** A birth and death chain has at most three entries in a row, in whatever order it is listed. */
  mayBeLine(): boolean {
    return largestDegree(this.aperiodic) <= 3;
  }

  doeblin(): Coupling | undefined {
    const minima = columnMinima(this.aperiodic);
    if (minima.size === 0) return undefined;
    const table = doeblinTable(this.aperiodic, minima);
    const bound = { steps: 1, probability: table.regeneration };
    return this.coupling('doeblin', this.aperiodic, table, { bound, guaranteed: true });
  }

  alias(variant?: 'slots not aligned' | 'made lazy'): Coupling {
    let steps = variant === 'made lazy' ? lazyChain(this.plain) : this.aperiodic;
    let root = chooseRoot(steps);
    while (root === undefined) root = chooseRoot((steps = lazyChain(steps)));
    const tree = spanningTree(steps, root);
    const layout = { tree, aligned: variant !== 'slots not aligned', independent: false };
    const table = slotTable(steps, layout, this.work);
    return this.coupling('alias', steps, table, { variant, bound: treeBound(table, tree), guaranteed: true });
  }

  independent(): Coupling {
    const table = slotTable(this.aperiodic, { aligned: false, independent: true }, this.work);
    return this.coupling('independent', this.aperiodic, table, { guaranteed: true });
  }

  maps(): Coupling | undefined {
    if (!this.chain.maps) return undefined;
    const table = mapTable(this.chain.maps, this.plain.original);
    const bound = constantMapBound(table);
    const monotone = mapsKeepOrder(table);
    return this.coupling('maps', this.plain, table, { bound, monotone, guaranteed: monotone || !!bound });
  }

  private reordered(): StepChain {
    return (this.reorderedChain ??= reordered(this.aperiodic, this.work));
  }

  private coupling(rule: ListedRule, steps: StepChain, table: RuleTable, traits: Traits): Coupling {
    this.work.checkpoint('Building the update rule');
    const nameOf = (state: number): string => stateName(this.chain.names, steps.original[state]);
    if (table.layout === 'strips') addGuide(table);
    const module = compileKernel(table);
    return { rule, steps, table, module, nameOf, monotone: false, guaranteed: false, ...traits };
  }
}
