import { isAbsolute } from "node:path";
import { type Event, extensions, type Uri, workspace } from "vscode";

/** The part of the Python extension's API that is used. */
export interface Environments {
  /** That of an interpreter, or of an environment that has none. */
  getActiveEnvironmentPath(resource?: Uri): { readonly path: string };
  readonly onDidChangeActiveEnvironmentPath: Event<unknown>;
}

/** Nothing if the Python extension is missing or fails. kwfix then finds an environment as the command does. */
export async function activatePython(): Promise<Environments | undefined> {
  const python = extensions.getExtension<{ environments?: Environments } | undefined>("ms-python.python");
  return python?.activate().then(
    (api) => api?.environments,
    () => undefined,
  );
}

/** By the URI of a workspace folder, or by "" in a window that has none. */
export function interpretersOf(environments: Environments): Record<string, string> {
  const folders = workspace.workspaceFolders?.map(({ uri }) => uri) ?? [undefined];
  const entries = folders.map(
    (uri) => [uri?.toString() ?? "", environments.getActiveEnvironmentPath(uri).path] as const,
  );
  // Until one is selected, the path is just `python`.
  return Object.fromEntries(entries.filter(([, path]) => isAbsolute(path)));
}
