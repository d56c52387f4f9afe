import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "vitest";
import { NEW, OLD, Project } from "../support/command.js";
import { Editor, PULLS, REFRESHES, SLOWLY } from "./editor.js";

test("requests are refused before initialize and after shutdown, and notifications are dropped", async () => {
  const editor = new Editor(new Project());
  editor.open("early.py", OLD);
  await expect(editor.pull("early.py")).rejects.toMatchObject({ code: -32002 });
  await expect(editor.request("shutdown")).rejects.toMatchObject({ code: -32002 });
  await editor.initialize({});
  await expect(editor.initialize({})).rejects.toMatchObject({ code: -32600 });
  await expect(editor.request("textDocument/hover", {})).rejects.toMatchObject({ code: -32601 });
  editor.open("a.py", OLD);
  expect([await editor.rules("early.py"), await editor.rules("a.py")]).toEqual([[], ["format-map"]]);

  expect(await editor.request("shutdown")).toBeNull();
  editor.open("late.py", OLD);
  await expect(editor.pull("a.py")).rejects.toMatchObject({ code: -32600 });
  await expect(editor.request("shutdown")).rejects.toMatchObject({ code: -32600 });
  editor.notify("exit", {});
  expect([(await once(editor.process, "exit"))[0], editor.pushed("late.py")]).toEqual([0, undefined]);
});

test("exit without shutdown has the status 1, also before initialize", async () => {
  const editor = new Editor(new Project());
  editor.notify("exit", {});
  expect((await once(editor.process, "exit"))[0]).toBe(1);
});

test.each([(id) => [`--clientProcessId=${id}`], (id) => ["--clientProcessId", `${id}`]])(
  "--stdio is accepted, and the server ends with the process that --clientProcessId names",
  async (flagsFor) => {
    const client = spawn("cat");
    const editor = await Editor.start(new Project(), PULLS, ["--stdio", ...flagsFor(client.pid)]);
    editor.open("a.py", OLD);
    expect(await editor.rules("a.py")).toEqual(["format-map"]);
    client.stdin.end();
    expect((await once(editor.process, "exit"))[0]).toBe(1);
  },
);

test("--stdio without --server is refused, and writes nothing", () => {
  const project = new Project({ "a.py": OLD });
  expect(project.run(["--stdio", "."])).toMatchObject({ status: 2, stderr: expect.stringContaining("--server") });
  expect(project.read("a.py")).toBe(OLD);
});

test("a client that takes no literals gets commands, whose edits the server asks it to apply", async () => {
  const editor = await new Editor(new Project()).initialize({ capabilities: { workspace: { applyEdit: true } } });
  expect(editor.capabilities.codeActionProvider).toBe(true);
  editor.open("a.py", OLD);
  const commands = await editor.actions("a.py");
  expect(commands.map(Object.keys)).toEqual(Array(3).fill(["title", "command", "arguments"]));
  expect(editor.capabilities.executeCommandProvider.commands).toEqual([commands[0].command]);
  await editor.request("workspace/executeCommand", commands[0]);
  expect(editor.after(editor.received["workspace/applyEdit"][0].edit)).toEqual({ [editor.uri("a.py")]: NEW });
  await expect(editor.request("workspace/executeCommand", { command: "other" })).rejects.toMatchObject({
    code: -32602,
  });

  const unable = await new Editor(new Project()).initialize({});
  unable.open("a.py", OLD);
  expect(await unable.actions("a.py")).toEqual([]);
});

test("a URI that is no local path is passed over, as a workspace, a buffer or a notebook", async () => {
  const uris = ["file://host/share/a.py", "file:///a%2Fb.py", "file:///a%00.py", "file:///%ff.py", "git:/a.py", "x: y"];
  const workspaceFolders = uris.map((uri) => ({ uri, name: "" }));
  const editor = await new Editor(new Project()).initialize({ rootUri: uris[0], workspaceFolders });
  for (const uri of uris) {
    editor.open(uri, OLD);
    editor.replace(uri, "x", "y");
    editor.openNotebook(uri, { cells: [{ cell_type: "code", source: OLD }] });
    expect([await editor.pull(uri), await editor.pull(`cell:${uri}#0`)]).toEqual([[], []]);
    editor.close(uri);
  }
  editor.open("a.py", OLD);
  expect(await editor.rules("a.py")).toEqual(["format-map"]);
  expect([editor.shown, editor.received["window/logMessage"]]).toEqual([[], undefined]);
});

test("diagnostics are pushed to a client that could pull them, but cannot be told to pull again", async () => {
  const [pushed, pulling] = await Promise.all([PULLS, REFRESHES].map((it) => Editor.start(new Project(), it)));
  expect([pushed, pulling].map((it) => "diagnosticProvider" in it.capabilities)).toEqual([false, true]);
  pushed.open("a.py", OLD);
  await expect.poll(() => pushed.pushed("a.py")?.diagnostics, SLOWLY).toHaveLength(1);
});
