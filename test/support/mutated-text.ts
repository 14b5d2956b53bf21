import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { example, ROOT } from './run';

const texts = [
  ...readdirSync(join(ROOT, 'examples'))
    .filter((name) => name.endsWith('.markov'))
    .map(example),
  'ctmc\nparam w = [1, 2]\nholding w\nmatrix { a: 0, rest; "b c": 1 0 }\ninitial { a: 25%\n "b c": rest }\nrun solve set=w=[2, 3]',
  'dtmc\nstates a, b\nmap m = [b, a]\ntarget { a: 1, b: 2 }\nlet f(s) = if s in {a} then [1] else [2]\nreward r = f(state)[0]',
];
const pieces = (text) => text.match(/#.*|"[^"\n]*"|[\w.]+|->|[=!<>+-]=|[^]/g);
export const words = [
  ...new Set(texts.flatMap(pieces)),
  '\n',
  '\n',
  ';',
  '\r',
  '"',
  '\\',
  '\0',
  '😀',
  '1e999',
  '-1',
  '[]',
  '0',
];

/** An example after a few edits: pieces replaced, inserted or dropped. */
export const mutated = fc
  .tuple(
    fc.constantFrom(...texts),
    fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(fc.constantFrom(...words), { maxLength: 2 })), {
      maxLength: 4,
    }),
  )
  .map(([text, edits]) => {
    const parts = pieces(text);
    for (const [at, count, added] of edits) parts.splice(at % parts.length, count, ...added);
    return parts.join('');
  });

/** An example with other white space, line breaks and comments. */
export const respaced = fc
  .tuple(
    fc.constantFrom(...texts),
    fc.array(fc.tuple(fc.nat(), fc.constantFrom(' ', '\t', '\n', '\n\n\n ', ' # note\n', ';')), {
      maxLength: 6,
    }),
  )
  .map(([text, edits]) => {
    const parts = pieces(text);
    for (const [at, space] of edits) parts.splice(at % parts.length, 0, space);
    return parts.join('');
  });
