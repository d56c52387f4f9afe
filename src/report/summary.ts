import { relative } from "node:path";
import { hintOf } from "../engine/catalog.js";
import { compareTexts, withSlashes } from "../files/disk/paths.js";
import { countSkipped, type FileFinding, type RunResult, type Totals } from "../files/runner/results.js";
import type { Target } from "../files/runner/targets.js";
import { isBefore, type Release } from "../python/language/releases.js";
import { Advice } from "./advice.js";
import { jsonResults, type JsonResults } from "./json.js";
import { notCompilingSentences, skippedSentences, targetLine } from "./sentences.js";
import { type Colors, counted, grouped, visiblePath } from "./terminal.js";
import { location, type Mode } from "./text.js";

const MAX_NEXT_STEPS = 3;

/** The closing lines of a text report: counts by rule, the totals, what was skipped, and what to try next. */
export async function textSummary(run: RunResult, mode: Mode, colors: Colors): Promise<string> {
  const findings = run.files.flatMap((file) => file.findings).filter((finding) => !finding.ignored);
  const results = jsonResults(run);
  const hasRun = run.totals.files > 0;
  const lines = [
    ...(hasRun ? ruleTable(run, findings, mode, colors) : []),
    colors.bold(totalsLine(run, results, mode)),
    ...notCompilingSentences(results.summary.notCompiling, mode.writes).map((line) => colors.bold(colors.red(line))),
    ...(mode.verbose && hasRun ? [parsedLine(run.totals), ...(run.targets?.() ?? []).map(targetLine)] : []),
    ...skippedGenerated(run, mode),
    ...skippedSentences(countSkipped(run.totals)),
    ...(mode.verbose ? skippedUnits(run.totals) : []),
    ...(await nextSteps(run, findings, mode)).slice(0, MAX_NEXT_STEPS),
  ];
  return lines.map((line) => `${line}\n`).join("");
}

function ruleTable(run: RunResult, findings: readonly FileFinding[], mode: Mode, colors: Colors): string[] {
  const found = new Set(findings.map(({ rule }) => rule));
  const rules = mode.verbose ? run.rules : run.rules.filter((rule) => found.has(rule));
  if (rules.length === 0) return [];
  const width = Math.max("rule".length, ...rules.map((rule) => rule.length));
  const row = (name: string, fixed: string, left: string): string =>
    `${name.padEnd(width)} ${fixed.padStart(8)} ${left.padStart(6)}`;
  const rows = rules.map((rule) => {
    const own = findings.filter((finding) => finding.rule === rule);
    const fixed = own.filter((finding) => finding.applied).length;
    const text = row(rule, grouped(fixed), grouped(own.length - fixed));
    return own.length === 0 ? colors.dim(text) : text;
  });
  return [colors.dim(row("rule", mode.writes ? "fixed" : "fixable", "left")), ...rows];
}

function totalsLine(run: RunResult, { summary, moves }: JsonResults, mode: Mode): string {
  const { files, fixed, ignored, left, errors } = summary;
  const changed = run.files.filter(({ findings }) => findings.some(({ applied }) => applied)).length;
  if (files === 0) return errors > 0 ? `No file was checked: ${counted(errors, "error")}.` : "No Python files found.";
  const verb = mode.writes ? "fixed" : "would fix";
  const parts = [
    ...(run.finishedRename ? ["finished an interrupted rename"] : []),
    ...(fixed > 0 ? [`${verb} ${counted(fixed, "finding")} in ${counted(changed, "file")}`] : []),
    ...(moves.length > 0 ? [`${mode.writes ? "moved" : "would move"} ${counted(moves.length, "file")}`] : []),
    ...(ignored ? [`${mode.writes ? "marked" : "would mark"} ${counted(ignored, "finding")} as ignored`] : []),
    ...(left > 0 ? [`${fixed > 0 ? grouped(left) : counted(left, "finding")} left`] : []),
    ...(errors > 0 ? [counted(errors, "error")] : []),
  ];
  return `Checked ${counted(files, "file")}: ${parts.join(", ") || "nothing to fix"}.`;
}

function parsedLine({ files, bytes, parsedFiles, parsedBytes }: Totals): string {
  const share = ((100 * parsedBytes) / Math.max(1, bytes)).toFixed(2);
  const size = `${grouped(parsedBytes)} of ${counted(bytes, "byte")} (${share}%)`;
  return `Parsed ${grouped(parsedFiles)} of ${counted(files, "file")}, ${size}.`;
}

function skippedGenerated({ totals, generated = [] }: RunResult, mode: Mode): string[] {
  if (totals.generatedFiles === 0) return [];
  const skipped = `Skipped ${counted(totals.generatedFiles, "generated file")} that may have findings.`;
  if (!mode.verbose) return [`${skipped} --verbose lists them.`];
  return [`${skipped} Name a file to fix it anyway:`, generated.map((it) => `  ${visiblePath(it)}`).join("\n")];
}

function skippedUnits({ skipped }: Totals): string[] {
  return skipped
    .toSorted((a, b) => compareTexts(a.realPath, b.realPath))
    .map((unit) => `  ${location(withSlashes(relative(".", unit.realPath)), unit)}`);
}

/** The most useful first. */
async function nextSteps(run: RunResult, findings: readonly FileFinding[], mode: Mode): Promise<string[]> {
  const lines: string[] = [];
  const canWrite = !mode.writes && findings.some((finding) => finding.applied);
  if (canWrite) lines.push(`Run without ${mode.check ? "--check" : "--diff"} to write the fixes.`);
  const advice = new Advice().add(findings);
  const unsafe = advice.unsafeLines(true);
  if (unsafe.length > 0) lines.push(unsafe.join("\n"));
  lines.push(...advice.flagLines());
  // How to write the fixes is the easiest step to guess, so it gives way to a rule that would go unnamed.
  const givesWay = canWrite && lines.length >= MAX_NEXT_STEPS;
  const rules = await rulesToTry(run, givesWay ? 1 : MAX_NEXT_STEPS - lines.length);
  return [...lines.slice(givesWay && rules.length > 0 ? 1 : 0), ...rules];
}

/** Up to `room` lines, on the opt-in rules that have work. */
async function rulesToTry({ hints = [], targets }: RunResult, room: number): Promise<string[]> {
  const lines: string[] = [];
  for (const rule of hints) {
    const hint = hintOf(rule.name);
    if (!hint || lines.length >= room || (hint.since && areAllBefore(targets?.() ?? [], hint.since))) continue;
    if (await rule.findsAny())
      lines.push(`${counted(rule.count, hint.noun)} ${hint.benefit}: try --extend-select ${rule.name}.`);
  }
  return lines;
}

/** False if a version is unknown, or there is none. */
function areAllBefore(targets: readonly Target[], release: Release): boolean {
  const isOlder = ({ version }: Target): boolean => {
    const [major, minor] = version?.split(".").map(Number) ?? [];
    return major !== undefined && minor !== undefined && isBefore([major, minor], release);
  };
  return targets.length > 0 && targets.every(isOlder);
}
