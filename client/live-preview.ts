import type { Uri } from 'vscode';
import type { Parameter } from '../core/formats/input';
import { READ_OPTIONS } from '../core/formats/read-options';
import type { Options } from '../core/methods/option';
import { reporting } from '../core/report/failure';
import type { Report } from '../core/report/report';
import { perform } from '../runtime/jobs';
import { snapshotOf } from './documents';
import { configuredOptions } from './settings';

const TYPING_PAUSE_MS = 200;

/** The check of a model's current text. Each update drops the one before. */
export class LivePreview {
  report?: Report;
  parameters: Parameter[] = [];
  private timer?: NodeJS.Timeout;
  private current?: AbortController;

  constructor(
    private readonly uri: Uri,
    private readonly onChange: () => void,
  ) {}

  update(options: Options = {}): void {
    this.stop();
    const reading = Object.fromEntries(Object.entries(options).filter(([key]) => key in READ_OPTIONS));
    this.timer = setTimeout(() => void this.check(reading), this.report ? TYPING_PAUSE_MS : 0);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.current?.abort();
  }

  private async check(reading: Options): Promise<void> {
    const { signal } = (this.current = new AbortController());
    const { file } = await snapshotOf(this.uri);
    const job = { file, options: { ...configuredOptions(this.uri), ...reading } };
    const outcome = await reporting('check', () => perform('preview', job, { signal })).catch(
      () => undefined,
    );
    if (!outcome || signal.aborted) return;
    this.report = 'report' in outcome ? outcome.report : outcome;
    // The form keeps its fields while the text is half typed.
    if ('report' in outcome && (outcome.report.model || outcome.parameters.length > 0))
      this.parameters = outcome.parameters;
    this.onChange();
  }
}
