import * as lsp from "vscode-languageserver/node";

type Phase = "new" | "running" | "shut down";

/**
 * A connection on stdin and stdout that takes only what LSP allows before `initialize` and after `shutdown`. The
 * library ends the process on `exit`, and with the process that `--clientProcessId` or `initialize` names.
 */
export function connectToEditor(): lsp.Connection {
  const writer = new lsp.StreamMessageWriter(process.stdout);
  let phase: Phase = "new";
  const handleMessage: lsp.MessageStrategy["handleMessage"] = (message, next) => {
    if (lsp.Message.isNotification(message) && phase !== "running" && message.method !== "exit") return;
    if (!lsp.Message.isRequest(message)) return next(message);
    const error = refusalOf(message.method, phase);
    if (error) return writer.write({ jsonrpc: "2.0", id: message.id, error } as lsp.ResponseMessage);
    phase = message.method === "shutdown" ? "shut down" : "running";
    return next(message);
  };
  process.stdin.on("close", () => process.exit(phase === "shut down" ? 0 : 1));
  return lsp.createConnection(new lsp.StreamMessageReader(process.stdin), writer, {
    messageStrategy: { handleMessage },
  });
}

function refusalOf(method: string, phase: Phase): { code: number; message: string } | undefined {
  const { ServerNotInitialized, InvalidRequest } = lsp.ErrorCodes;
  if (phase === "shut down") return { code: InvalidRequest, message: "the server is shut down" };
  if (method === "initialize") {
    return phase === "new" ? undefined : { code: InvalidRequest, message: "the server is initialized already" };
  }
  return phase === "new" ? { code: ServerNotInitialized, message: "the server is not initialized" } : undefined;
}
