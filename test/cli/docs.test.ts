import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CLI, scratchFolder } from '../support/cli';
import { ROOT, run } from '../support/run';

const filesIn = (folder, pattern) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

describe('the manual', () => {
  const folder = scratchFolder();

  for (const page of ['README.md', ...filesIn('docs', /\.md$/), ...filesIn('media', /\.md$/)]) {
    const text = read(page);
    const blocks = (language) =>
      [...text.matchAll(new RegExp(`^ *\`\`\`${language}\\n([^]*?)\`\`\``, 'gm'))].map(([, block]) => block);

    it(`${page}: its models are valid, its commands succeed and its links lead somewhere`, async () => {
      assert.match(text, /^# /);
      for (const model of blocks('markov')) await run('check', model);

      cpSync(join(ROOT, 'examples'), folder.at('examples'), { recursive: true });
      for (const line of blocks('sh').flatMap((block) => block.replaceAll('\\\n', '').split('\n'))) {
        if (!line.startsWith('markov ')) continue;
        const env = { ...process.env, NODE: process.execPath, CLI };
        const { status, stderr } = spawnSync('sh', ['-c', `"$NODE" "$CLI"${line.slice('markov'.length)}`], {
          cwd: folder.path,
          env,
          encoding: 'utf8',
          maxBuffer: 2 ** 28,
        });
        assert.equal(status, 0, `${line}\n${stderr}`);
      }

      for (const [, target] of text.replace(/```[^]*?```|`.*?`/g, '').matchAll(/\]\((?!\w+:)([^)#]+)/g)) {
        assert.ok(existsSync(join(ROOT, dirname(page), target)), `${target} does not exist`);
      }
    });
  }

  it('lists every diagnostic code that the source can give', () => {
    const sources = ['core', 'runtime', 'cli', 'server']
      .flatMap((layer) => filesIn(layer, /\.ts$/))
      .map(read);
    const codes = new Set(
      sources.flatMap((source) =>
        [...source.matchAll(/\b(?:error|warning|info|Refusal)\(\s*'([a-z-]+)',/g)].map(([, code]) => code),
      ),
    );
    assert.ok(codes.has('row-sum'));
    assert.deepEqual(
      [...codes].filter((code) => !read('docs/diagnostics.md').includes(`\`${code}\``)),
      [],
    );
  });
});
