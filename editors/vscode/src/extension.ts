import { type ExtensionContext, workspace } from "vscode";
import { DidChangeConfigurationNotification, LanguageClient, State, TransportKind } from "vscode-languageclient/node";
import { activatePython, interpretersOf } from "./python.js";

let running: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  // A module runs on the editor's own Node. No setting names a program, so a workspace cannot choose one.
  const server = {
    module: context.asAbsolutePath("server/bin/kwfix.js"),
    args: ["--server"],
    transport: TransportKind.stdio,
  };
  const documentSelector = [
    { language: "python", scheme: "file" },
    { language: "python", scheme: "untitled" },
    { language: "python", notebook: "jupyter-notebook" },
  ];
  running = new LanguageClient("kwfix", server, { documentSelector });
  await Promise.all([running.start(), followInterpreters(running, context)]);
}

export async function deactivate(): Promise<void> {
  await running?.dispose();
}

/** Tells the server where to look for installed callees: again after each choice, and after a restart. */
async function followInterpreters(client: LanguageClient, { subscriptions }: ExtensionContext): Promise<void> {
  const environments = await activatePython();
  if (!environments) return;
  const send = async (): Promise<void> => {
    if (client.state !== State.Running) return;
    const settings = { kwfix: { interpreters: interpretersOf(environments) } };
    await client.sendNotification(DidChangeConfigurationNotification.type, { settings });
  };
  subscriptions.push(
    environments.onDidChangeActiveEnvironmentPath(send),
    workspace.onDidChangeWorkspaceFolders(send),
    client.onDidChangeState(send),
  );
  await send();
}
