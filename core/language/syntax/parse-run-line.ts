import { unquote } from './labels';
import type { TokenStream } from './token-stream';
import { type DeclarationBody, type Name, type RunOption, span } from './tree';

/** `run command name=value flag ...`. Values are words, as on a command line, not expressions. */
export function parseRunLine(stream: TokenStream): DeclarationBody {
  const command = stream.name('a command, such as solve or perfect');
  const options: RunOption[] = [];
  while (!stream.atStatementEnd()) {
    if (stream.peek().kind !== 'name' && stream.peek().text !== '-') {
      stream.unexpected('an option, such as seed=1');
      break;
    }
    const word = parseWord(stream, '=');
    const name = { ...word, name: word.name.replace(/^--/, '') };
    if (!stream.accept('=')) options.push({ name });
    else if (!stream.atStatementEnd()) options.push({ name, value: parseWord(stream) });
    else options.push({ name, value: { name: '', range: stream.expected('a value') } });
  }
  return { kind: 'run', command, options };
}

/** Joins tokens up to white space, which counts only outside brackets and not after a comma. */
function parseWord(stream: TokenStream, stop?: string): Name {
  const start = stream.peek().range;
  let name = '';
  let depth = 0;
  for (;;) {
    if (stream.peek().kind === 'invalid' && stream.peek().text.startsWith('"')) stream.unexpected('a value');
    const { kind, text } = stream.take();
    name += kind === 'text' ? unquote(text) : text;
    if (text === '[' || text === '(') depth++;
    else if (text === ']' || text === ')') depth--;
    const next = stream.peek();
    if (stream.atStatementEnd() || next.text === stop || (next.spaced && depth <= 0 && text !== ',')) break;
  }
  return { name, range: span(start, stream.previous.range) };
}
