import { type Range, Refusal } from '../../diagnostics';

/** The model holds something that has no envelope. The message is one sentence that names it. */
export class NoEnvelope extends Refusal {
  constructor(message: string, range: Range) {
    super('no-envelope', message, range);
  }
}
