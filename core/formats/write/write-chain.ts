import { type Diagnostic, Refusal, warning } from '../../diagnostics';
import type { Output } from '../../methods/method';
import type { Chain } from '../../model/chain';
import type { Work } from '../../work';
import { extensionOf } from '../detect';
import { writeCsv } from './csv';
import { writeDot } from './dot';
import { writeMarkov } from './markov';
import { writeMatrixMarket } from './matrix-market';
import { writePrismFiles, writePrismSections } from './prism-explicit';
import type { Writer } from './writer';

const WRITERS = new Map<string, Writer>([
  ['markov', writeMarkov],
  ['csv', writeCsv],
  ['mtx', writeMatrixMarket],
  ['tra', writePrismFiles],
  ['pexp', writePrismSections],
  ['dot', writeDot],
  ['gv', writeDot],
]);

/** Throws a `usage` refusal unless the extension names a format that can be written. */
export function writerFor(path: string): Writer {
  const writer = WRITERS.get(extensionOf(path));
  if (writer) return writer;
  const extensions = [...WRITERS.keys()].map((extension) => `.${extension}`).join(', ');
  throw new Refusal(
    'usage',
    `The extension of '${path}' chooses its format, and must be one of ${extensions}.`,
  );
}

/** Writes a chain in the format that the path's extension names, and warns of what that cannot hold. */
export function writeChain(
  chain: Chain,
  path: string,
  open: (path: string) => Output,
  work: Work,
): { files: string[]; diagnostics: Diagnostic[] } {
  const { parts, lost } = writerFor(path)(chain);
  const files = parts.map(({ ending }) => (ending ? path.slice(0, path.lastIndexOf('.')) + ending : path));
  // Every file is opened first, so that one which exists already stops the command at once.
  const outputs = files.map((file) => open(file));
  let pieces = 0;
  parts.forEach(({ text }, at) => {
    for (const piece of text) {
      outputs[at].write(piece);
      if (++pieces % 64 === 0)
        work.checkpoint('Writing', Math.min(1, pieces / (chain.size + chain.value.length)));
    }
  });
  if (chain.maps) lost.push('the maps (the matrix that they define is kept)');
  const diagnostics = lost.map((what) =>
    warning('not-written', `The .${extensionOf(path)} file does not hold ${what}.`),
  );
  return { files, diagnostics };
}
