// The table in docs/regenerative.md. It depends on the seeds alone, not on the machine.
import { buildSync } from 'esbuild';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { figure, ROOT, scratchFile } from '../harness.mjs';

const SEEDS = 1000;
const ESTIMATORS = {
  vasd: { estimator: 'vasd' },
  bootstrap: { estimator: 'bootstrap' },
  classic: { estimator: 'classic' },
  'classic --split 0.5': { estimator: 'classic', split: 0.5 },
  rare: { estimator: 'rare' },
};

const percent = (share) => (100 * share).toFixed(1);

export default async function () {
  const outfile = scratchFile('coverage.cjs');
  buildSync({
    entryPoints: [join(ROOT, 'test/support/coverage.ts')],
    bundle: true,
    platform: 'node',
    outfile,
  });
  const { PAPER_MODELS, measureCoverage } = (await import(pathToFileURL(outfile))).default;

  const all = [];
  console.log(`  | estimator | ${PAPER_MODELS.map(({ name }) => name).join(' | ')} |`);
  for (const [name, options] of Object.entries(ESTIMATORS)) {
    const cells = [];
    for (const model of PAPER_MODELS) {
      const text = readFileSync(join(ROOT, 'examples', model.file), 'utf8');
      const { trusted, shares } = await measureCoverage(model, text, options, SEEDS);
      const values = [...shares.values()];
      all.push(...values);
      const range = `${percent(Math.min(...values))} to ${percent(Math.max(...values))}`;
      cells.push(trusted < SEEDS ? `${range} (${SEEDS - trusted} warned)` : range);
    }
    console.log(`  | \`${name}\` | ${cells.join(' | ')} |`);
  }
  figure('lowest coverage of a 95% interval', 100 * Math.min(...all), { unit: '%', atLeast: 92 });
  figure('highest coverage of a 95% interval', 100 * Math.max(...all), { unit: '%', atMost: 98 });
}
