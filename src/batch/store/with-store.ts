import { mkdir, rm } from "node:fs/promises";
import path from "node:path";
import { causeOf } from "../../files/disk/errors.js";
import { BatchError } from "../batch-error.js";
import { tryLock, unlock } from "../../files/disk/lock.js";
import { makeTemporaryFolder } from "../temporary.js";
import { Store } from "./store.js";

/** Calls `use` with the `--out` folder, locked against other runs, or with a temporary one if there is none. */
export async function withStore<T>(out: string | undefined, use: (store: Store) => Promise<T>): Promise<T> {
  const folder = out ?? makeTemporaryFolder("kwfix-batch-");
  const lock = path.join(folder, "run.lock");
  const isOurs = await mkdir(path.resolve(folder), { recursive: true })
    .then(() => tryLock(lock))
    .catch((error: unknown) => {
      throw new BatchError(`${folder}: cannot use it as the output folder: ${causeOf(error)}`);
    });
  if (!isOurs) {
    throw new BatchError(`${folder}: another run is writing here; give each its own --out, or delete ${lock}`);
  }
  try {
    return await use(new Store(folder));
  } finally {
    if (out === undefined) await rm(folder, { recursive: true, force: true });
    else unlock(lock);
  }
}
