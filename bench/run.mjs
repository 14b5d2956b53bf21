// npm run bench [-- SUITE...]
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';

const known = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace(/\.mjs$/, ''));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.versions.node}`);
for (const name of chosen) {
  console.log(`\n${name}`);
  try {
    if (!known.includes(name)) throw new Error(`No such suite. The suites are: ${known.join(', ')}.`);
    await (await import(`./suites/${name}.mjs`)).default();
  } catch (error) {
    console.error(`  failed: ${error.message}`);
    process.exitCode = 1;
  }
}
