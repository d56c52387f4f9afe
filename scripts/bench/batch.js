// Times `kwfix batch --diff` over many small repositories, beside a shell loop that starts kwfix in each.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { KWFIX, run } from "../support/run.js";
import { compare, withPeakMemory } from "./measure.js";

const FILES_PER_REPOSITORY = 10;
const FUNCTIONS_PER_FILE = 20;
const REPOSITORIES = 200;
const COUNTS_FOR_MEMORY = [50, REPOSITORIES, 1000, 3000];
const SHELL_LOOP = 'while read -r repo; do (cd "$repo" && "$0" "$1" --diff .) || exit; done < "$2"';

/** Throws unless both ways print the same diffs. */
export function batch({ folder, runs, builds }) {
  const names = makeRepositories(folder, Math.max(...COUNTS_FOR_MEMORY));
  const listOf = (count) => {
    writeFileSync(join(folder, "list"), `${names.slice(0, count).join("\n")}\n`);
    return "list";
  };
  const preview = (count) => withPeakMemory([KWFIX, "batch", "--diff", "--from", listOf(count)], folder, [0]);

  const { seconds, stdout } = preview(REPOSITORIES);
  const loop = run("sh", ["-c", SHELL_LOOP, process.execPath, KWFIX, listOf(REPOSITORIES)], { cwd: folder });
  const diffs = stdout.split("\n").filter((line) => !line.startsWith("# "));
  if (loop.stdout === "" || diffs.join("\n") !== loop.stdout) throw new Error("batch and the loop disagree");

  console.log(`${REPOSITORIES} repositories of ${FILES_PER_REPOSITORY} files, each with one file to fix`);
  const args = ["batch", "--diff", "--from", listOf(REPOSITORIES)];
  const commands = Object.entries(builds).map(([name, [node, bin]]) => [name, [node, bin, ...args]]);
  compare(Object.fromEntries(commands), { runs: 2 * runs, cwd: folder, isWarm: true });
  console.log(
    `shell loop          ${loop.seconds.toFixed(2)} s (one run), ${(loop.seconds / seconds).toFixed(1)} times as long`,
  );
  for (const count of COUNTS_FOR_MEMORY) {
    console.log(
      `${String(count).padStart(4)} repositories   ${preview(count).peakMiB.toFixed(0)} MiB at peak (one run)`,
    );
  }
}

/** `extra` is the text of one more module in each. */
export function makeRepositories(folder, count, extra) {
  const template = join(folder, "template");
  mkdirSync(join(template, "app"), { recursive: true });
  for (let index = 0; index < FILES_PER_REPOSITORY; index++) {
    writeFileSync(join(template, "app", `module${index}.py`), moduleSource(index === 0));
  }
  if (extra) writeFileSync(join(template, "app", "extra.py"), extra);
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };
  const git = (...args) => execFileSync("git", args, { cwd: template, env, stdio: "pipe" });
  git("init", "--template=");
  git("add", ".");
  git("-c", "user.name=bench", "-c", "user.email=bench@example.com", "commit", "--message=Start");

  const names = Array.from({ length: count }, (_, index) => `service-${index}`);
  for (const name of names) cpSync(template, join(folder, name), { recursive: true });
  return names;
}

function moduleSource(hasFinding) {
  const functions = Array.from(
    { length: FUNCTIONS_PER_FILE },
    (_, index) => `def handle_${index}(request, **options):\n    return send(request, retries=${index}, **options)\n`,
  );
  const finding = 'def link(name):\n    return tag("a", **{"href": name, 1: 2}), "{name}".format(**locals())\n';
  return [...functions, ...(hasFinding ? [finding] : [])].join("\n\n");
}
