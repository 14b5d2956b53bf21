import { type CompletionItem, CompletionItemKind as Kind } from 'vscode-languageserver';
import { RUN_COMMANDS, runOptionsOf } from '../../core/language/lowering/run-lines';
import type { Names } from '../../core/language/names';
import { writeLabel } from '../../core/language/syntax/labels';
import type { DeclarationOf } from '../../core/language/syntax/tree';

/** Commands, options and values, from the table of methods. `before` is the line up to the word being typed. */
export function completeRunLine(line: DeclarationOf<'run'>, names: Names, before: string): CompletionItem[] {
  if (/\brun\s+$/.test(before) && line.command.range.column > before.length) {
    return RUN_COMMANDS.map(({ name, summary }) => ({ label: name, kind: Kind.Method, detail: summary }));
  }
  const table = runOptionsOf(line.command.name);
  const [, flag, typed] = /\s([\w-]+)=(\S*)$/.exec(before) ?? [];
  if (flag === undefined) {
    const used = new Set(line.options.map(({ name }) => name.name));
    return [...table].flatMap(([label, { type, help }]) =>
      type === 'output' || (used.has(label) && type !== 'list')
        ? []
        : { label, kind: Kind.Property, detail: help, insertText: type === 'flag' ? label : `${label}=` },
    );
  }
  const option = table.get(flag);
  if (!option || typed !== '') return [];
  if (option.type === 'choice') return option.choices.map((label) => ({ label, kind: Kind.EnumMember }));
  if (flag === 'set' || flag === 'sweep') {
    const params = [...names.globals.values()].filter(({ kind }) => kind === 'param');
    return params.map(({ name }) => ({ label: name, kind: Kind.Constant, insertText: `${name}=` }));
  }
  const rewards = flag === 'until' || flag === 'stop-on' ? [...names.rewards.keys()] : [];
  const states = flag === 'until' || flag === 'state' ? [...names.labels.keys()] : [];
  return [
    ...rewards.map((label) => ({ label, kind: Kind.Property, detail: 'reward' })),
    ...states.map((name) => ({ label: writeLabel(name), kind: Kind.EnumMember, detail: 'state' })),
  ];
}
