/** What passes between the server and the thread that reads and checks models. */
import type { Diagnostic, Range } from '../../core/diagnostics';
import type { KnownNumber } from '../../core/language/lowering/context';
import type { AliasRow } from '../../core/methods/perfect/listed/alias-row';
import type { TimeKind } from '../../core/model/chain';
import type { Structure } from '../../core/report/check';
import type { Limits } from '../../core/limits';

export interface Job {
  id: number;
  path: string;
  languageId: string;
  text: string;
  limits: Limits;
}

export interface StateFacts {
  name: string;
  range: Range;
  /** `recurrent` states lie in a closed class. */
  status: 'absorbing' | 'recurrent' | 'transient';
  classSize: number;
  period: number;
  probability?: KnownNumber;
  holdingTime?: KnownNumber;
  returnTime?: KnownNumber;
  aliasRow?: AliasRow;
}

/** What hints and hovers show of a model that has no errors. */
export interface Facts {
  kind: TimeKind;
  header: Range;
  stateCount: number;
  transitionCount: number;
  structure: Omit<Structure, 'pictures'>;
  /** Where the file lists them, and they are few enough. */
  states: StateFacts[];
  rewards: { name: string; range: Range; isSet: boolean; mean: KnownNumber }[];
}

/** The value of a `rest`, or of the expression that defines a param or let. */
export interface PlacedNumber extends KnownNumber {
  range: Range;
}

/** The stages of a job, in order. `checked` has all the diagnostics, and `solved` ends the job. */
export type Progress =
  | { stage: 'read'; diagnostics: Diagnostic[]; values: PlacedNumber[] }
  | { stage: 'checked'; diagnostics: Diagnostic[] }
  | { stage: 'solved'; facts?: Facts }
  | { stage: 'dropped' };
