import { type Disposable, DocumentDropOrPasteEditKind, DocumentPasteEdit, languages } from 'vscode';

const KIND = DocumentDropOrPasteEditKind.Text.append('markov', 'matrix');

/** Cells copied from a spreadsheet are pasted as a matrix; the paste menu still offers the plain text. */
export function registerMatrixPaste(): Disposable {
  return languages.registerDocumentPasteEditProvider(
    'markov',
    {
      async provideDocumentPasteEdits(document, [{ start }], clipboard) {
        const text = await clipboard.get('text/plain')?.asString();
        const before = document.getText().slice(0, document.offsetAt(start));
        const isInsideBlock = before.lastIndexOf('{') > before.lastIndexOf('}');
        if (!text?.includes('\t') || isInsideBlock) return undefined;
        const { matrixFromCells } = await import('../core/formats/paste');
        const matrix = matrixFromCells(text);
        return matrix === undefined ? undefined : [new DocumentPasteEdit(matrix, 'Paste as a matrix', KIND)];
      },
    },
    { providedPasteEditKinds: [KIND], pasteMimeTypes: ['text/plain'] },
  );
}
