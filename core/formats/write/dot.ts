import type { Chain } from '../../model/chain';
import { stateName } from '../../model/state-names';
import { formatNumber } from '../../report/format';
import { entriesOf, spellEntry, type Written } from './writer';

/** A drawing for Graphviz. Each edge shows a short value, and carries the full one as `value`. */
export function writeDot(chain: Chain): Written {
  return { parts: [{ text: linesOf(chain) }], lost: chain.rewards.length > 0 ? ['the rewards'] : [] };
}

/** Graphviz expands entities and backslash escapes even in quoted labels. */
function quotedLabel(text: string): string {
  const escaped = text
    .replace(/[\\"]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replaceAll('\n', '\\n')
    .replace(/\p{Cc}/gu, (control) => `&#${control.charCodeAt(0)};`);
  return `"${escaped}"`;
}

function* linesOf(chain: Chain): Generator<string> {
  const { kind, size, names, initial, target, value } = chain;
  const starts = new Set(initial.states);
  yield `digraph ${kind} {\n  rankdir=LR;\n`;
  for (let state = 0; state < size; state++)
    yield `  ${state} [label=${quotedLabel(stateName(names, state))}${starts.has(state) ? ', penwidth=2' : ''}];\n`;
  for (const [from, entry] of entriesOf(chain)) {
    const spelled = spellEntry(chain, entry);
    const label = spelled.length <= 7 ? spelled : formatNumber(value[entry], 4);
    yield `  ${from} -> ${target[entry]} [label="${label}", value="${value[entry]}"];\n`;
  }
  yield '}\n';
}
