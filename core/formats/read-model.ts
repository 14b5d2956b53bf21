import { Refusal } from '../diagnostics';
import { readMarkov } from '../language/read-markov';
import type { Work } from '../work';
import { decodeText, readWhole, requireBytesWithin } from './decode';
import { detectFormat, type Format } from './detect';
import { readExplicit } from './explicit/read-explicit';
import { readGrid } from './grid/read-grid';
import type { Input, Reading } from './input';
import { readPrism } from './prism/read-prism';
import { GRID_OPTIONS, type ReadOptions } from './read-options';
import { readTable } from './table/read-table';
import { finishChain } from './written-chain';

/** Reads a model in any format, which its content decides. Bad input comes back as diagnostics. */
export async function readModel(input: Input, options: ReadOptions, work: Work): Promise<Reading> {
  try {
    requireBytesWithin('fileBytes', input.byteLength, work);
    const format = detectFormat(input);
    requireApplicable(format, options);
    switch (format) {
      case 'markov':
        return readMarkov(decodeText(readWhole(input, work)), options, work);
      case 'prism':
        return readPrism(decodeText(readWhole(input, work)), options, work);
      case 'table':
        return finishChain(readTable(await readGrid(input, options, work), options, work), options);
      default:
        return finishChain(readExplicit(input, format, work), options);
    }
  } catch (thrown) {
    if (!(thrown instanceof Refusal) || thrown.diagnostic.code === 'timeout') throw thrown;
    return { diagnostics: [thrown.diagnostic] };
  }
}

function requireApplicable(format: Format, options: ReadOptions): void {
  if (options.set?.length && format !== 'markov' && format !== 'prism')
    throw new Refusal('usage', 'This file has no parameters, so --set and --sweep do not apply.');
  const [forTables] = Object.entries(options).find(([name, value]) => name in GRID_OPTIONS && value) ?? [];
  if (forTables && format !== 'table') throw new Refusal('usage', `--${forTables} applies only to tables.`);
}
