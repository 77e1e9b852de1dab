const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = { command: workspace.getConfiguration("ll1gen").get("path"), args: ["lsp"] };
  client = new LanguageClient("ll1gen", server, {
    documentSelector: [{ language: "ll1" }],
    synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.ll1") },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
