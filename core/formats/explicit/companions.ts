import type { Section } from './sections';

/** What may follow the stem in the name of a companion file. */
const ENDING = /^(?:\.(sta|lab)|(\d*)\.(srew|trew)|\.(?:state\.|trans\.)?rewi?)$/i;

interface Companion<File> {
  file: File;
  /** Its name after the stem. */
  ending: string;
  section: Section;
  /** The name of a reward that the file does not name itself. */
  reward: string;
  /** Whether its rewards start with a line of sizes, as PRISM's do. */
  isSized: boolean;
}

const baseName = (path: string) => path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);

/** Of the files whose names start with the stem of a `.tra`, those that are read with it, in that order. */
export function companionsAmong<File extends { name: string }>(
  path: string,
  files: File[],
): Companion<File>[] {
  // A `.pexp` holds everything itself.
  if (/\.pexp$/i.test(path)) return [];
  const stem = baseName(path).replace(/\.[^.]*$/, '');
  const byEnding = new Map(files.map((file) => [baseName(file.name).slice(stem.length), file]));
  return [...byEnding]
    .sort(([a], [b]) => a.length - b.length || (a < b ? -1 : 1))
    .flatMap(([ending, file]) => {
      const [isCompanion, other, number = '', sized] = ENDING.exec(ending) ?? [];
      // Beside `a1.tra`, `a1.srew` is not the first reward structure of `a.tra`.
      if (!isCompanion || (number !== '' && byEnding.has(`${number}.tra`))) return [];
      const section = !other ? 'rewards' : other.toLowerCase() === 'sta' ? 'states' : 'labels';
      return { file, ending, section, reward: `reward${number}`, isSized: Boolean(sized) };
    });
}
