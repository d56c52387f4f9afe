import { addTo } from "../../util/collections.js";

/**
 * Finds, in a long list of gitignore patterns, the few that could match a path or one of its folders. Each pattern is
 * filed under a piece of plain text that a name in the path must contain: `test_` or `.py` for `test_*.py`.
 */
export class PatternIndex {
  private readonly byPiece = new Map<string, number[]>();
  private readonly lengths: readonly number[];
  private readonly withoutPiece: number[] = [];

  constructor(patterns: readonly string[]) {
    const allPieces = patterns.map(piecesOf);
    const counts = new Map<string, number>();
    for (const pieces of allPieces) for (const piece of pieces) counts.set(piece, (counts.get(piece) ?? 0) + 1);
    const rarer = (a: string, b: string): string =>
      ((counts.get(a) ?? 0) - (counts.get(b) ?? 0) || b.length - a.length) <= 0 ? a : b;
    allPieces.forEach((pieces, position) => {
      if (pieces.length === 0) this.withoutPiece.push(position);
      else addTo(this.byPiece, pieces.reduce(rarer), position);
    });
    this.lengths = [...new Set(Array.from(this.byPiece.keys(), (piece) => piece.length))].sort((a, b) => a - b);
  }

  /** Positions in the list, in order. The path has `/` between its names. */
  candidatesFor(path: string): number[] {
    const found = new Set(this.withoutPiece);
    for (const name of path.split("/")) {
      for (const length of this.lengths) {
        if (length > name.length) break;
        for (let start = 0; start + length <= name.length; start++) {
          this.byPiece.get(name.slice(start, start + length))?.forEach((position) => found.add(position));
        }
      }
    }
    return [...found].sort((a, b) => a - b);
  }
}

/** It is safe to leave text out, so all between the first `[` and the last `]` counts as a wildcard. */
function piecesOf(pattern: string): string[] {
  return pattern.replace(/^!|\[(?:.*\]|.*)/gs, "*").match(/[^*?\\/\s]+/g) ?? [];
}
