import type { Chain } from '../model/chain';
import { classesOf, gcd } from '../model/classes';
import type { Structure } from '../report/check';
import { doeblinCoefficient } from './doeblin';
import { isBistochastic, isReversible } from './symmetry';

export function structureOf(chain: Chain): Structure {
  const classes = classesOf(chain);
  let [period, recurrentStates, absorbingStates] = [1, 0, 0];
  for (const index of classes.closed) {
    const size = classes.start[index + 1] - classes.start[index];
    recurrentStates += size;
    if (size === 1) absorbingStates++;
    const multiple = (period / gcd(period, classes.period[index])) * classes.period[index];
    if (Number.isSafeInteger(multiple)) period = multiple;
  }
  const doeblin = doeblinCoefficient(chain);
  return {
    irreducible: classes.count === 1,
    period,
    closedClasses: classes.closed.length,
    transientStates: chain.size - recurrentStates,
    absorbingStates,
    doeblin,
    ...(Number.isFinite(1 / doeblin) && { doeblinBound: 1 / doeblin }),
    reversible: isReversible(chain),
    bistochastic: isBistochastic(chain),
  };
}
