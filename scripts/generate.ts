// Rewrites what is derived from the tables of methods and limits. With --check it only compares.
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { CLUSTER_OPTIONS, PRESENTATION_OPTIONS } from '../cli/options';
import { READ_OPTIONS } from '../core/formats/read-options';
import { LIMITS } from '../core/limits';
import { helpOf, type OptionTable, usageOf } from '../core/methods/option';
import { DRIVER_OPTIONS, SAMPLING_OPTIONS } from '../core/methods/shared-options';
import { METHODS } from '../core/methods/table';
import { groupDigits } from '../core/text';

function markdownTable(header: string[], rows: string[][]): string {
  return [header, header.map(() => '---'), ...rows]
    .map((row) => `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');
}

function optionSection(title: string, lead: string, table: OptionTable): string {
  const rows = Object.entries(table).map(([key, option]) => [`\`${usageOf(key, option)}\``, helpOf(option)]);
  return `### ${title}\n\n${lead}\n\n${rows.length > 0 ? markdownTable(['option', 'meaning'], rows) : ''}`;
}

function commandReference(): string {
  const methods = METHODS.map(({ name, title, summary, options }) => {
    const shared = 'precision' in options ? Object.keys(SAMPLING_OPTIONS) : name === 'convert' ? ['out'] : [];
    const own = Object.fromEntries(Object.entries(options).filter(([key]) => !shared.includes(key)));
    return optionSection(`\`${name}\``, `${title}: ${summary}.`, own);
  });
  return [
    ...methods,
    optionSection('Reading', 'For every command that takes a model.', READ_OPTIONS),
    optionSection('Sampling', 'For `perfect`, `coupling`, `regenerative` and `simulate`.', {
      ...SAMPLING_OPTIONS,
      ...CLUSTER_OPTIONS,
    }),
    optionSection('Running and output', 'For every command.', { ...DRIVER_OPTIONS, ...PRESENTATION_OPTIONS }),
  ].join('\n\n');
}

function limitReference(): string {
  const rows = Object.entries(LIMITS).map(([name, limit]) => [
    `\`${name}\``,
    groupDigits(limit.default),
    limit.help,
  ]);
  return markdownTable(['name', 'default', 'counts'], rows);
}

function withLimitSettings(text: string): string {
  const manifest = JSON.parse(text);
  const { configuration } = manifest.contributes;
  const others = Object.entries(configuration.properties).filter(
    ([name]) => !name.startsWith('markov.limits.'),
  );
  const limits = Object.entries(LIMITS).map(([name, limit]) => [
    `markov.limits.${name}`,
    { type: 'number', default: limit.default, minimum: 1, description: `The most ${limit.help}.` },
  ]);
  configuration.properties = Object.fromEntries([...others, ...limits]);
  return JSON.stringify(manifest, null, 2);
}

function withSection(section: string): (text: string) => string {
  return (text) =>
    text.replace(
      /(<!-- generated -->)[^]*(<!-- end -->)/,
      (_, open, close) => `${open}\n\n${section}\n\n${close}`,
    );
}

async function update(path: string, rewrite: (text: string) => string): Promise<void> {
  const before = readFileSync(path, 'utf8');
  const after = await format(rewrite(before), { ...(await resolveConfig(path)), filepath: path });
  if (after === before) return;
  if (!process.argv.includes('--check')) return writeFileSync(path, after);
  console.error(`${path} is out of date: run npm run generate.`);
  process.exitCode = 1;
}

void update('package.json', withLimitSettings);
void update('docs/commands.md', withSection(commandReference()));
void update('docs/limits.md', withSection(limitReference()));
