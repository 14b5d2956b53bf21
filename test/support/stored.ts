import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './run';

const FOLDER = join(ROOT, 'test', 'fixtures', 'stored');

/** Jobs as a user stored them: a model, a report, and the parts if it was sharded. They are never rewritten. */
export const STORED_JOBS = readdirSync(FOLDER).map((name) => {
  const paths = readdirSync(join(FOLDER, name)).map((file) => join(FOLDER, name, file));
  return {
    name,
    model: join(FOLDER, name, 'model.markov'),
    report: readFileSync(join(FOLDER, name, 'report.json'), 'utf8'),
    parts: paths.filter((path) => /part-\d+\.json$/.test(path)),
  };
});
