/** The thread that reads and checks models, so that the server itself always answers at once. */
import { parentPort, workerData } from 'node:worker_threads';
import { checkModel } from '../core/checks/check-model';
import type { Diagnostic } from '../core/diagnostics';
import { requireBytesWithin } from '../core/formats/decode';
import type { Reading } from '../core/formats/input';
import { readModel } from '../core/formats/read-model';
import { analyseMarkov } from '../core/language/read-markov';
import type { Model } from '../core/model/model';
import { builtChain } from '../core/model/to-chain';
import type { Structure } from '../core/report/check';
import type { Work } from '../core/work';
import { openInput } from '../runtime/files';
import { releaseHeaps } from '../runtime/threads/garbage';
import { explainFailure } from '../runtime/threads/spawn';
import { chainFacts } from './checking/facts';
import type { Facts, Job, PlacedNumber, Progress } from './checking/messages';

/** Holds the id of the one job that the server still wants. */
const wanted = workerData as Int32Array;

class Dropped extends Error {}

function post(progress: Progress): void {
  parentPort?.postMessage(progress);
}

async function read({ path, languageId, text }: Job, work: Work): Promise<[Reading, PlacedNumber[]]> {
  if (languageId !== 'markov') {
    const name = languageId === 'prism' && !/\.(prism|sm|pm)$/.test(path) ? `${path}.prism` : path;
    return [await readModel(openInput({ path: name, text }), {}, work), []];
  }
  for (const limit of ['fileBytes', 'textBytes'] as const)
    requireBytesWithin(limit, Buffer.byteLength(text), work);
  const { reading, known } = analyseMarkov(text, {}, work);
  return [reading, Array.from(known, ([{ range }, number]) => ({ ...number, range }))];
}

function factsOf(model: Model, { pictures, ...structure }: Structure, work: Work): Facts | undefined {
  const chain = builtChain(model);
  const header = model.type === 'chain' ? model.places?.header : model.header;
  if (!chain || !header) return undefined;
  const counts = { stateCount: chain.size, transitionCount: chain.rowStart[chain.size] };
  return { kind: chain.kind, header, ...counts, structure, ...chainFacts(chain, work) };
}

async function run(job: Job): Promise<void> {
  const work: Work = {
    limits: job.limits,
    checkpoint() {
      if (Atomics.load(wanted, 0) !== job.id) throw new Dropped();
    },
  };
  let diagnostics: Diagnostic[] = [];
  try {
    work.checkpoint('Starting');
    const [{ model, diagnostics: ofText }, values] = await read(job, work);
    diagnostics = ofText;
    post({ stage: 'read', diagnostics, values });
    const findings = model && checkModel(model, 'quick', work);
    diagnostics = [...ofText, ...(findings?.diagnostics ?? [])];
    post({ stage: 'checked', diagnostics });
    post({
      stage: 'solved',
      facts: model && findings?.structure && factsOf(model, findings.structure, work),
    });
  } catch (thrown) {
    if (thrown instanceof Dropped) return post({ stage: 'dropped' });

    post({ stage: 'checked', diagnostics: [...diagnostics, explainFailure(thrown, job.limits)] });
    post({ stage: 'solved' });
  }
}

parentPort?.on('message', (job: Job) => void run(job).then(releaseHeaps));
