import { Refusal } from '../diagnostics';
import type { Work } from '../work';
import { detectFormat } from './detect';
import { Scanner } from './explicit/scanner';
import { readPrismTransitions } from './explicit/tra';
import type { Input, Reading } from './input';
import type { ReadOptions } from './read-options';
import { finishChain } from './written-chain';

/** Reads a model in any format. Bad input comes back as diagnostics. */
export async function readModel(input: Input, options: ReadOptions, work: Work): Promise<Reading> {
  try {
    const format = detectFormat(input);
    if (format !== 'prism-explicit') throw new Refusal('unsupported', `The ${format} format cannot be read.`);
    return finishChain(
      readPrismTransitions(new Scanner(input, work), undefined, () => false, work),
      options,
    );
  } catch (thrown) {
    if (thrown instanceof Refusal && thrown.diagnostic.code !== 'timeout')
      return { diagnostics: [thrown.diagnostic] };
    throw thrown;
  }
}
