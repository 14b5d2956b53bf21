import { Uri, ViewColumn, window, workspace } from 'vscode';
import { openDraft } from '../source-edits';

const LANGUAGES: Record<string, string> = { markov: 'markov', sm: 'prism', pm: 'prism', prism: 'prism' };

/** Opens a copy of an example as a new, unsaved model. */
export async function newFromExample(extension: Uri, given?: string): Promise<void> {
  const folder = Uri.joinPath(extension, 'examples');
  const files = await workspace.fs.readDirectory(folder);
  const examples = await Promise.all(
    files
      .map(([label]) => ({ label, language: LANGUAGES[label.replace(/.*\./, '')] }))
      .filter(({ language }) => language)
      .map(async (example) => {
        const content = new TextDecoder().decode(
          await workspace.fs.readFile(Uri.joinPath(folder, example.label)),
        );
        return { ...example, content, detail: /^(?:#|\/\/) *(.*)/.exec(content)?.[1] };
      }),
  );
  const chosen =
    examples.find(({ label }) => label === given) ??
    (await window.showQuickPick(examples, { title: 'New model from example', matchOnDetail: true }));
  if (!chosen) return;
  // From the walkthrough, which should stay in view.
  const column = given && !window.activeTextEditor ? ViewColumn.Beside : ViewColumn.Active;
  await openDraft(chosen.language, chosen.content, column);
}
