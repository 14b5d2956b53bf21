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

/** The stepper's moves, by the state that they lead to. */
export function movesOf(stepper) {
  const row = new Map();
  for (const { changes, rate } of stepper.successors()) {
    const cells = stepper.getState();
    for (let at = 0; at < changes.length; at += 2) cells[changes[at]] = changes[at + 1];
    row.set(cells.join(), (row.get(cells.join()) ?? 0) + rate);
  }
  return row;
}
