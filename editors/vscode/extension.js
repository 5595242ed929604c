// @ts-check
// Starts `gavel lsp` for rule files and derivations. The server does all the rest.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
function activate() {
  /** @type {string[]} */
  const [command, ...args] = vscode.workspace.getConfiguration("gavel").get("command", []);
  client = new LanguageClient("gavel", { command, args }, {
    documentSelector: [{ language: "gavel" }, { language: "gavel-derivation" }],
    // A file that is extended may change while it is not open.
    synchronize: { fileEvents: vscode.workspace.createFileSystemWatcher("**/*.rules") },
  });
  return client.start();
}

/** @returns {Promise<void> | undefined} */
function deactivate() {
  return client?.stop();
}

module.exports = { activate, deactivate };
