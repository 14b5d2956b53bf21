import { Range, type TextEdit } from 'vscode-languageserver';
import { formatMarkov } from '../../core/language/format/format';
import type { Snapshot } from '../snapshot';

/** Text with a syntax error is left alone: its layout may be all that shows what was meant. */
export function formatting({ syntax, document }: Snapshot): TextEdit[] {
  if (!syntax || syntax.hasErrors) return [];
  const text = document.getText();
  const formatted = formatMarkov(text, syntax.tree);
  const whole = Range.create(document.positionAt(0), document.positionAt(text.length));
  return formatted === text ? [] : [{ range: whole, newText: formatted }];
}
