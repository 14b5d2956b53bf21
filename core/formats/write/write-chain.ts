import { type Diagnostic, Refusal, warning } from '../../diagnostics';
import type { Output } from '../../methods/method';
import type { Chain } from '../../model/chain';
import { listSome } from '../../text';
import type { Work } from '../../work';
import { extensionOf } from '../detect';
import { companionsAmong } from '../explicit/companions';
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

/** A reader takes in whatever lies beside a `.tra`, and no file is deleted on the user's behalf. */
function requireOwnCompanions(path: string, written: string[], existing: string[]): void {
  const stem = path.slice(0, path.lastIndexOf('.'));
  const read = companionsAmong(
    path,
    [...existing, ...written.slice(1)].map((name) => ({ name })),
  ).map(({ ending }) => stem + ending);
  const stale = read.filter((file) => !written.includes(file));
  if (stale.length > 0) {
    const message = `Left over from another chain, and would be read with this one: ${listSome(stale.map((file) => `'${file}'`))}. Remove ${stale.length > 1 ? 'them' : 'it'}, or choose another name.`;
    throw new Refusal('file-exists', message);
  }
  const lost = written.slice(1).find((file) => !read.includes(file));
  if (lost)
    throw new Refusal(
      'file-exists',
      `'${lost}' would be read with the .tra of that name, not with this one. Choose another name.`,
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
  if (extensionOf(path) === 'tra') requireOwnCompanions(path, files, outputs[0].neighbours?.() ?? []);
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
