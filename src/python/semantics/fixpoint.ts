import type { Kinds } from "./kinds.js";

interface Cell {
  kinds: Kinds;
  readonly compute: () => Kinds;
  readonly readers: Set<Cell>;
}

/**
 * Solves definitions that refer to each other, as `cmd = cmd + " -v"` does. Each starts empty and grows until
 * nothing changes. A queue takes the place of recursion, so that a long chain of variables needs no stack.
 */
export class Fixpoint {
  private readonly cells = new Map<object, Cell>();
  private readonly queue = new Set<Cell>();
  private running: Cell | undefined;

  /** From inside a `compute`, the value so far. From outside, the final one. */
  read(key: object, compute: () => Kinds): Kinds {
    let cell = this.cells.get(key);
    if (!cell) {
      this.cells.set(key, (cell = { kinds: 0, compute, readers: new Set() }));
      this.queue.add(cell);
    }
    if (this.running) cell.readers.add(this.running);
    else this.solve();
    return cell.kinds;
  }

  private solve(): void {
    for (const cell of this.queue) {
      this.queue.delete(cell);
      this.running = cell;
      const kinds = cell.kinds | cell.compute();
      if (kinds === cell.kinds) continue;
      cell.kinds = kinds;
      for (const reader of cell.readers) this.queue.add(reader);
    }
    this.running = undefined;
  }
}
