import assert from 'node:assert/strict';
import { strToU8, zipSync } from 'fflate';
import { bytesInput, textInput } from '../../core/formats/input';
import { readModel } from '../../core/formats/read-model';
import { DEFAULT_LIMITS } from '../../core/limits';
import { stateName } from '../../core/model/state-names';
import { LineIndex } from '../../core/text';
import { unattended } from '../../core/work';

/** `companions` are the files beside it, by name. */
function inputOf(name, content, companions = {}) {
  const beside = () => Object.entries(companions).map(([other, text]) => textInput(other, text));
  return (typeof content === 'string' ? textInput : bytesInput)(name, content, beside);
}

export function read(name, content, { companions, limits, ...options } = {}) {
  return readModel(inputOf(name, content, companions), options, unattended({ ...DEFAULT_LIMITS, ...limits }));
}

/** The model of a file that must be readable. */
export async function modelOf(name, content, options) {
  const { model, diagnostics } = await read(name, content, options);
  assert.ok(model, JSON.stringify(diagnostics, undefined, 1));
  return model;
}

/** The first error in a file that must not be readable. */
export async function errorOf(name, content, options) {
  const { model, diagnostics } = await read(name, content, options);
  assert.equal(model, undefined, 'the file was accepted');
  return diagnostics.find(({ severity }) => severity === 'error');
}

export function namesOf({ size, names }) {
  return Array.from({ length: size }, (_, state) => stateName(names, state));
}

/** A chain's matrix, to 12 digits. A CTMC has zeros on its diagonal. */
export function denseOf({ size, rowStart, target, value }) {
  return Array.from({ length: size }, (_, from) => {
    const row = new Array(size).fill(0);
    for (let entry = rowStart[from]; entry < rowStart[from + 1]; entry++)
      row[target[entry]] = Number(value[entry].toPrecision(12));
    return row;
  });
}

export function rewardsOf({ rewards }) {
  return Object.fromEntries(
    rewards.map(({ name, values }) => [name, Array.from(values, (value) => Number(value.toPrecision(12)))]),
  );
}

export function textAt(text, { line, column, endLine, endColumn }) {
  const lines = new LineIndex(text);
  return text.slice(lines.offset(line, column), lines.offset(endLine, endColumn));
}

/** The text after the first quick fix whose title matches. */
export function afterFix(text, diagnostics, title) {
  const fix = diagnostics.flatMap(({ fixes = [] }) => fixes).find((candidate) => title.test(candidate.title));
  assert.ok(fix, `no fix matches ${title}`);
  const lines = new LineIndex(text);
  return fix.edits
    .map(({ range, text }) => [
      lines.offset(range.line, range.column),
      lines.offset(range.endLine, range.endColumn),
      text,
    ])
    .sort(([a], [b]) => b - a)
    .reduce((result, [start, end, inserted]) => result.slice(0, start) + inserted + result.slice(end), text);
}

/** A minimal `.xlsx`. Each sheet is its rows of strings, numbers, nulls and `{ value, format }`, or the XML of its rows. */
export function workbook(sheets) {
  const cell = (value, place) =>
    value === null
      ? ''
      : typeof value === 'number'
        ? `<c r="${place}"><v>${value}</v></c>`
        : value.format
          ? `<c r="${place}" s="${value.format}"><v>${value.value}</v></c>`
          : `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const row = (values, at) =>
    `<row r="${at + 1}">${values.map((value, column) => cell(value, String.fromCharCode(65 + column) + (at + 1))).join('')}</row>`;
  const schemas = 'http://schemas.openxmlformats.org';
  const relations = `${schemas}/officeDocument/2006/relationships`;
  const each = (make) => Object.keys(sheets).map(make).join('');
  // Style n is Excel's built-in number format n.
  const styles = Array.from({ length: 23 }, (_, format) => `<xf numFmtId="${format}"/>`).join('');
  const parts = {
    'xl/styles.xml': `<styleSheet xmlns="${schemas}/spreadsheetml/2006/main"><cellXfs>${styles}</cellXfs></styleSheet>`,
    'xl/workbook.xml': `<workbook xmlns="${schemas}/spreadsheetml/2006/main" xmlns:r="${relations}"><sheets>${each((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="s${at}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships xmlns="${schemas}/package/2006/relationships">${each((_, at) => `<Relationship Id="s${at}" Type="${relations}/worksheet" Target="worksheets/sheet${at}.xml"/>`)}<Relationship Id="styles" Type="${relations}/styles" Target="styles.xml"/></Relationships>`,
  };
  Object.values(sheets).forEach((rows, at) => {
    const data = typeof rows === 'string' ? rows : rows.map(row).join('');
    parts[`xl/worksheets/sheet${at}.xml`] =
      `<worksheet xmlns="${schemas}/spreadsheetml/2006/main"><sheetData>${data}</sheetData></worksheet>`;
  });
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, text]) => [path, strToU8(text)])));
}
