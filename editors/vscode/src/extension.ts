// Starts `murec lsp`, which does all the work.

import { type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGES = ["murec-rec", "murec-s", "murec-machine"];

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const sources = workspace.createFileSystemWatcher("**/*.{rec,s}");
  const start = async (): Promise<void> => {
    await deactivate();
    const command = workspace.getConfiguration("murec").get("path", "murec");
    client = new LanguageClient(
      "murec",
      { command, args: ["lsp"] },
      {
        documentSelector: LANGUAGES.flatMap((language) =>
          ["file", "untitled"].map((scheme) => ({ language, scheme })),
        ),
        synchronize: { fileEvents: sources },
      },
    );
    try {
      await client.start();
    } catch {
      void window.showErrorMessage(`Cannot run "${command} lsp". Install murec, or set murec.path.`);
    }
  };
  const settings = workspace.onDidChangeConfiguration(async (change) => {
    if (change.affectsConfiguration("murec.path")) await start();
  });
  context.subscriptions.push(sources, settings);
  await start();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
}
