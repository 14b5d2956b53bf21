import type { Chain } from '../../model/chain';
import { exitRates } from '../../model/rows';
import { stateName } from '../../model/state-names';
import { GENERATOR_COMMENT } from '../explicit/matrix-market';
import { nameComment } from '../explicit/stored-names';
import { lostBesideMatrix, type Written } from './writer';

export function writeMatrixMarket(chain: Chain): Written {
  return { parts: [{ text: linesOf(chain) }], lost: lostBesideMatrix(chain) };
}

function* linesOf(chain: Chain): Generator<string> {
  const { kind, size, names, rowStart, target, value } = chain;
  const exit = kind === 'ctmc' ? exitRates(chain) : new Float64Array(size);
  yield '%%MatrixMarket matrix coordinate real general\n';
  if (kind === 'ctmc') yield `${GENERATOR_COMMENT}\n`;
  if (names.scheme !== 'index' || names.first !== 1)
    for (let state = 0; state < size; state++) yield `% ${nameComment(state + 1, stateName(names, state))}\n`;
  yield `${size} ${size} ${exit.reduce((count, rate) => count + Number(rate > 0), rowStart[size])}\n`;
  for (let from = 0; from < size; from++) {
    if (exit[from] > 0) yield `${from + 1} ${from + 1} ${-exit[from]}\n`;
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      yield `${from + 1} ${target[entry] + 1} ${value[entry]}\n`;
  }
}
