import assert from 'node:assert/strict';
import { createStepper } from '../../../core/kernel/create-stepper';
import { readMarkov } from '../../../core/language/read-markov';
import { keyFromSeed } from '../../../core/random/key';
import { unattended } from '../../../core/work';

export function systemOf(text, ...set) {
  const { model, diagnostics } = readMarkov(text, { set }, unattended());
  assert.equal(model?.type, 'events', JSON.stringify(diagnostics));
  return model;
}

export function started(system, options = {}, seed = 'stepper') {
  const stepper = createStepper(system, { clock: 'sampled', ...options }, unattended());
  stepper.seed(keyFromSeed(seed));
  stepper.drawInitial();
  return stepper;
}

/** One column of a recording. */
export function column({ count, width, rows }, at) {
  return Array.from({ length: count }, (_, row) => rows[row * width + at]);
}
