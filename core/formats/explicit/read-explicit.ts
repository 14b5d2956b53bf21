import { type Diagnostic, Refusal } from '../../diagnostics';
import type { Work } from '../../work';
import { requireBytesWithin } from '../decode';
import type { ExplicitFormat } from '../detect';
import type { Input } from '../input';
import { uniformOver, type WrittenChain } from '../written-chain';
import { companionsAmong } from './companions';
import { readDrn } from './drn';
import { readMatrixMarket } from './matrix-market';
import { Scanner } from './scanner';
import { SectionReader } from './sections';
import {
  readMatlabTransitions,
  readMrmcTransitions,
  readPrismTransitions,
  readStormTransitions,
} from './tra';

const TRANSITION_READERS = {
  'prism-explicit': readPrismTransitions,
  storm: readStormTransitions,
  mrmc: readMrmcTransitions,
  matlab: readMatlabTransitions,
};

function scanning<T>(input: Input, work: Work, read: (scanner: Scanner) => T): T {
  requireBytesWithin('fileBytes', input.byteLength, work);
  const scanner = new Scanner(input, work);
  try {
    return read(scanner);
  } finally {
    scanner.close();
  }
}

/** Streams a file that lists its transitions by number, with the files that belong beside it. */
export function readExplicit(input: Input, format: ExplicitFormat, work: Work): WrittenChain {
  if (format === 'drn') return scanning(input, work, (scanner) => readDrn(scanner, work));
  if (format === 'matrix-market') return scanning(input, work, (scanner) => readMatrixMarket(scanner, work));
  return scanning(input, work, (scanner) => {
    const { matrix, diagnostics } = TRANSITION_READERS[format](scanner, work);
    if (!matrix) return { diagnostics };
    const sections = new SectionReader(matrix, work);
    sections.read(scanner, 'states', 'reward', true);
    const faults = readCompanions(input, sections, work);
    const { annotations, names, lowestState } = sections;
    return {
      matrix: { ...matrix, names },
      diagnostics: [...diagnostics, ...faults],
      initial: annotations.initial ?? uniformOver([lowestState ?? 0]),
      rewards: (kind) => annotations.rewards(matrix, kind),
    };
  });
}

function readCompanions(input: Input, sections: SectionReader, work: Work): Diagnostic[] {
  return companionsAmong(input.name, input.companions()).flatMap(({ file, section, reward, isSized }) => {
    try {
      scanning(file, work, (scanner) => sections.read(scanner, section, reward, isSized));
      return [];
    } catch (thrown) {
      if (!(thrown instanceof Refusal) || thrown.diagnostic.code === 'timeout') throw thrown;
      return [{ ...thrown.diagnostic, file: file.name }];
    }
  });
}
