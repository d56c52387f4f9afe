import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { BIN, NEW, OLD, Project, UNSAFE_OLD } from "../support/command.js";

const HAS_NEOVIM =
  spawnSync("nvim", ["--clean", "--headless", "+if !has('nvim-0.12') | cquit | endif", "+quit"]).status === 0;

test.runIf(HAS_NEOVIM)("Neovim, set up as the manual says, shows findings and applies their fixes", () => {
  const source = `tag("é🐍", id=1)\r\n${OLD}\r\n${UNSAFE_OLD}\r\n`;
  const project = new Project({
    "init.lua": readFileSync("docs/editors.md", "utf8").split("```lua")[1].split("```")[0],
    "bin/kwfix": '#!/bin/sh\nexec "$NODE" "$BIN" "$@"\n',
    "pyproject.toml": "",
    "app.py": source,
  });
  chmodSync(project.path("bin/kwfix"), 0o755);
  const script = fileURLToPath(new URL("neovim.lua", import.meta.url));
  const { status, stdout, stderr } = project.exec("nvim", ["--clean", "-n", "-l", script, "init.lua"], {
    env: {
      PATH: `${project.path("bin")}:${process.env.PATH}`,
      NODE: process.execPath,
      BIN,
      XDG_STATE_HOME: project.path("state"),
    },
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(JSON.parse(stdout)).toEqual({
    marked: "data-id",
    menu: [expect.stringContaining("dict literal"), "Apply all of kwfix's safe fixes"],
    lines: ['tag("é🐍", **{"data-id": 1})', NEW, UNSAFE_OLD],
  });
  expect(project.read("app.py")).toBe(source);
});
