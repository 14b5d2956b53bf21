import { type Diagnostic, info } from '../diagnostics';
import type { Chain } from '../model/chain';
import { classesOf } from '../model/classes';
import { exitRates, largest } from '../model/rows';

/**
 * The sum of the column minima of the transition matrix: the chance that one step forgets the state.
 * A CTMC is uniformised at its largest exit rate.
 */
export function doeblinCoefficient(chain: Chain): number {
  const { size, rowStart, target, value } = chain;
  const minimum = new Float64Array(size).fill(Infinity);
  const entries = new Uint32Array(size);
  let scale = 1;
  if (chain.kind === 'ctmc') {
    const exit = exitRates(chain);
    scale = largest(exit) || 1;
    for (let state = 0; state < size; state++) minimum[state] = scale - exit[state];
    entries.fill(1);
  }
  for (let entry = 0; entry < rowStart[size]; entry++) {
    entries[target[entry]]++;
    minimum[target[entry]] = Math.min(minimum[target[entry]], value[entry]);
  }
  let sum = 0;
  for (let state = 0; state < size; state++) if (entries[state] === size) sum += minimum[state];
  return Math.min(1, sum / scale);
}

export function describeDoeblin(chain: Chain, coefficient: number): Diagnostic {
  const matrix = chain.kind === 'ctmc' ? 'the uniformised chain' : 'the transition matrix';
  const short = (value: number) => Number(value.toPrecision(4));
  const message =
    coefficient > 0
      ? `The Doeblin coefficient of ${matrix} is ${short(coefficient)}, so the Doeblin coupling ` +
        `needs at most ${short(1 / coefficient)} steps on average for an exact sample.`
      : `No column of ${matrix} is positive throughout, so the Doeblin coefficient is 0 and gives no bound ` +
        `on the coupling time.${classesOf(chain).closed.length === 1 ? ' Other couplings may still coalesce.' : ''}`;
  return info('doeblin', message, chain.places?.header);
}
