import { join, parse } from 'node:path';
import { Uri, window } from 'vscode';
import type { ExportFormat, PanelState } from '../../core/messages/panel';
import type { Report } from '../../core/report/report';
import { ResultTable } from '../../core/report/result-table';
import { reportPage } from '../../runtime/html';
import { writeAtomically } from '../../runtime/outputs';
import { notify } from '../notify';
import { folderOf } from '../run';

const FORMATS: Record<ExportFormat, { detail: string; write(reports: Report[], title: string): string }> = {
  html: {
    detail: 'The whole panel, as one page that works offline',
    write: (reports, title) => reportPage(title, reports),
  },
  csv: {
    detail: 'Every number, as one table',
    write(reports) {
      const table = new ResultTable(reports);
      return table.header() + reports.flatMap((report) => [...table.lines(report)]).join('');
    },
  },
  json: {
    detail: 'The report, which can be opened in the panel again',
    write: (reports) =>
      `${JSON.stringify(reports.length > 1 || reports[0].sweep ? { format: 1, reports } : reports[0])}\n`,
  },
};

export async function exportResults(state: PanelState | undefined, given?: ExportFormat): Promise<void> {
  if (!state?.result || state.progress) {
    void window.showInformationMessage('There is no finished result to export. Run a Markov command first.');
    return;
  }
  const choices = Object.entries(FORMATS).map(([format, { detail }]) => ({
    label: format.toUpperCase(),
    detail,
    format: format as ExportFormat,
  }));
  const format = given ?? (await window.showQuickPick(choices, { title: 'Export results as' }))?.format;
  if (!format) return;
  const { reports } = state.result;
  await save(state, `${reports[0].command}.${format}`, FORMATS[format].write(reports, state.title));
  if (format === 'csv' && reports.some(({ truncated }) => truncated)) {
    void window.showWarningMessage(
      'Only the likeliest states were exported. The markov command writes all of them with --csv.',
    );
  }
}

export function exportSvg(state: PanelState, { name, svg }: { name: string; svg: string }): Promise<void> {
  return save(state, `${name.replace(/[^\p{L}\p{N}]+/gu, '-')}.svg`, svg);
}

async function save({ document, title }: PanelState, suffix: string, text: string): Promise<void> {
  const folder = folderOf(document === undefined ? undefined : Uri.parse(document));
  const target = await window.showSaveDialog({
    defaultUri: Uri.file(join(folder, `${parse(title).name}-${suffix}`)),
  });
  if (!target) return;
  try {
    writeAtomically(target.fsPath, text);
    window.setStatusBarMessage(`Exported ${parse(target.fsPath).base}`, 5000);
  } catch (thrown) {
    notify('error', (thrown as Error).message);
  }
}
