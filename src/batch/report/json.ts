import type { Entry } from "../entry.js";

/** `report.json`, a repository at a time. */
export function* jsonReport(entries: Iterable<Entry>): Generator<string> {
  yield '{\n  "version": 1,\n  "repos": [';
  let separator = "";
  for (const entry of entries) {
    yield `${separator}\n${JSON.stringify(entry, null, 2)}`.replaceAll("\n", "\n    ");
    separator = ",";
  }
  yield "\n  ]\n}\n";
}
