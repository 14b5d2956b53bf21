import { stateName } from '../../model/state-names';
import { toChain } from '../../model/to-chain';
import type { DirectMethod } from '../method';
import { doubleAlgebra } from './algebra';
import type { SolveOptions } from './description';
import { dot } from './linear/arithmetic';
import { Effort } from './linear/effort';
import { Solver } from './linear/solver';
import { longRun } from './long-run';

export const solve: DirectMethod<SolveOptions> = {
  style: 'direct',
  answer(model, _options, context) {
    const chain = toChain(model, context);
    const algebra = doubleAlgebra(chain, new Solver(new Effort(context)));
    const { limit } = longRun(algebra);
    return {
      diagnostics: [],
      distribution: {
        values: limit,
        entry: (state) => ({ state: stateName(chain.names, state), value: limit[state] }),
      },
      rewards: chain.rewards.map(({ name, values }) => ({ name, value: dot(algebra, limit, values) })),
    };
  },
};
