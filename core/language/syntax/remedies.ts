import type { Token } from './lexer';

/** Symbols that people bring from other languages. */
const FOREIGN = new Map(
  Object.entries({
    '&': "Write 'and'.",
    '|': "Write 'or'.",
    '!': "Write 'not'.",
    '%': "Write 'mod' for a remainder.",
    '?': "Write 'if c then a else b'.",
    "'": 'Text goes in double quotes.',
    '−': "Write the minus sign as '-'.",
    '→': "Write '->'.",
    '=>': "Write '->'.",
    '**': "Write '^' for a power.",
    '//': "A comment starts with '#'.",
    '/*': "A comment starts with '#'.",
    ':=': "Write '='.",
    '++': "Write '+= 1'.",
    '--': "Write '-= 1'.",
  }),
);

/** What the author probably meant by a token that cannot stand where it does. */
export function remedyFor(before: Token, token: Token, after: Token): string | undefined {
  const joined = (first: Token, second: Token) => (second.spaced ? '' : first.text + second.text);
  const foreign =
    FOREIGN.get(joined(before, token)) ?? FOREIGN.get(joined(token, after)) ?? FOREIGN.get(token.text);
  if (foreign || before.kind !== 'number') return foreign;
  if (!token.spaced && (token.kind === 'name' || token.text === '(')) return "Write '*' to multiply.";
  return token.text === ',' && after.kind === 'number' && !after.spaced
    ? 'Decimals take a point, as in 0.5.'
    : undefined;
}
