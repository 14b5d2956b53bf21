import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { standalonePage } from '../core/report/page';
import type { Report } from '../core/report/report';

export function newNonce(): string {
  return randomBytes(18).toString('base64');
}

/** The panel for these reports, as one page that needs nothing else. */
export function reportPage(title: string, reports: Report[]): string {
  const asset = (name: string): string => readFileSync(join(__dirname, name), 'utf8');
  const state = { title, parameters: [], result: { reports, stale: false } };
  return standalonePage({
    nonce: newNonce(),
    script: asset('webview.js'),
    style: asset('webview.css'),
    state,
  });
}
