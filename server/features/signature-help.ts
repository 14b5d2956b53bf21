import type { Position, SignatureHelp } from 'vscode-languageserver';
import { tokensOf } from '../../core/language/syntax/lexer';
import { BUILT_INS } from '../../core/language/typing/built-ins';
import type { Snapshot } from '../snapshot';

/** The function whose parentheses are open at the cursor, and how many commas have passed. */
function openCall(line: string): { name: string; commas: number } | undefined {
  const open: { name?: string; commas: number }[] = [];
  let name: string | undefined;
  for (const token of tokensOf(line)) {
    if (['(', '[', '{'].includes(token.text))
      open.push({ name: token.text === '(' ? name : undefined, commas: 0 });
    else if ([')', ']', '}'].includes(token.text)) open.pop();
    else if (token.text === ',' && open.length > 0) open[open.length - 1].commas++;
    name = token.kind === 'name' ? token.text : undefined;
  }
  const call = open.findLast(({ name }) => name !== undefined);
  return call?.name === undefined ? undefined : { name: call.name, commas: call.commas };
}

export function signatureHelp({ syntax, document }: Snapshot, position: Position): SignatureHelp | undefined {
  const call = syntax && openCall(document.getText({ start: { ...position, character: 0 }, end: position }));
  if (!call) return undefined;
  const declaration = syntax.names.globals.get(call.name)?.declaration;
  const names = declaration?.kind === 'let' ? declaration.parameters?.map(({ name }) => name) : undefined;
  if (!names) {
    const builtIn = BUILT_INS.get(call.name);
    return builtIn && { signatures: [{ label: builtIn.signature, documentation: builtIn.help }] };
  }
  let start = call.name.length + 1;
  const parameters = names.map((name) => {
    const label: [number, number] = [start, start + name.length];
    start += name.length + 2;
    return { label };
  });
  return {
    signatures: [{ label: `${call.name}(${names.join(', ')})`, parameters }],
    activeParameter: call.commas,
  };
}
