// The entry point of a worker, which is a thread or a subprocess.
import { parentPort } from "node:worker_threads";
import type { Decision } from "../../engine/types.js";
import type { FromWorker, ToWorker } from "./channel.js";
import type { Reviewer } from "./fix-document.js";
import { performItem } from "./work-item.js";
import { Workspaces } from "./workspace.js";

const workspaces = new Workspaces();
let queue = Promise.resolve();
let onAnswer: ((decision: Decision) => void) | undefined;
let lastText: string | undefined;

function send(message: FromWorker): void {
  if (parentPort) parentPort.postMessage(message);
  else process.send?.(message);
}

const askParent: Reviewer = (finding, text, edits, realPath) =>
  new Promise((resolve) => {
    onAnswer = resolve;
    send({ kind: "proposal", realPath, finding, text: text === lastText ? undefined : text, edits });
    lastText = text;
  });

(parentPort ?? process).on("message", (message: ToWorker) => {
  if (message.kind === "answer") return onAnswer?.(message.decision);
  // A rejection is left unhandled. It ends this worker, and the pool reports it for the item.
  queue = queue.then(async () => {
    const result = await performItem(workspaces, message.item, message.isReviewed ? askParent : undefined);
    send({ kind: "result", result });
  });
});
send({ kind: "ready" });
