import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ViewColumn } from 'vscode';
import type { Report } from '../../core/report/report';
import type { Session } from '../session';
import { openDraft } from '../source-edits';

/** Fits a chain, shows the estimates in the panel, and opens the chain as a new, unsaved model. */
export async function fit(session: Session): Promise<Report[]> {
  const folder = await mkdtemp(join(tmpdir(), 'markov-fit-'));
  try {
    const out = join(folder, 'fitted.markov');
    const reports = await session.run({ command: 'fit', options: {} }, { extraOptions: { out } });
    const content = await readFile(out, 'utf8').catch(() => undefined);
    if (content !== undefined) await openDraft('markov', content, ViewColumn.One);
    return reports;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
