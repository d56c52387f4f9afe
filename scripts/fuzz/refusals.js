import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { run } from "../support/run.js";
import { statementMutants } from "./statements.js";

// kwfix reads the syntax of every version between these two.
const JUDGES = ["python2.7", "python3.15"];

// CPython refuses `(a).b: int` by an accident of its grammar.
const ACCEPTED_KNOWINGLY = /^\(.*\) [.[(].* : /;

/**
 * Compares what `parse` refuses with what CPython does: a statement that some version compiles must pass, and one that
 * none parses must not. Prints each difference, and returns their number.
 */
export function compareRefusals(parse, python, seed, count) {
  const missing = JUDGES.find((judge) => spawnSync(judge, ["-c", ""]).status !== 0);
  if (missing) {
    console.log(`refusals were not compared: ${missing} is not installed`);
    return 0;
  }
  const statements = statementMutants(seed, count);
  const script = fileURLToPath(new URL("verdicts.py", import.meta.url));
  const input = JSON.stringify(statements);
  const byJudge = [...JUDGES, python].map((it) => JSON.parse(run(it, ["-W", "ignore", script], { input }).stdout));
  let refused = 0;
  let faults = 0;
  for (const [index, statement] of statements.entries()) {
    const verdicts = byJudge.map((all) => all[index]);
    const isBroken = verdicts.every((verdict) => verdict === "refused");
    const fault = faultIn(parse, statement, verdicts.includes("compiles"), isBroken);
    if (isBroken) refused++;
    if (fault) console.log(`statement ${index} (fault ${++faults}): ${fault}\n${JSON.stringify(statement)}`);
  }
  console.log(`${statements.length} statements, of which every Python refuses ${refused}: ${faults} faults`);
  return faults;
}

function faultIn(parse, statement, isValid, isBroken) {
  let syntax;
  try {
    syntax = parse(`def f():\n${statement.replaceAll(/^/gm, " ")}\n`);
    if (isValid) for (const token of syntax.tokens.all) syntax.statementAt(token);
  } catch (error) {
    if (error.offset === undefined) return error.stack;
    return isValid ? `valid code is refused: ${error.message}` : undefined;
  }
  // The rules report invalid names. Python 2's syntax beside Python 3's is left to the check of versions.
  const isExcused = syntax.reservedNames.length > 0 || syntax.groups.some(({ badNames }) => badNames.length > 0);
  const isWrong = isBroken && !isExcused && !syntax.isPython2Only && !ACCEPTED_KNOWINGLY.test(statement);
  return isWrong ? "broken code is accepted" : undefined;
}
