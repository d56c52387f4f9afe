// What ../scan.ts provides. Offsets count from the start of the source.

export declare function onUnpacking(open: i32, firstStars: i32, close: i32): void;
export declare function onLocals(start: i32): void;
export declare function onOddKeyword(): void;
export declare function onOddAttribute(): void;
export declare function onReservedName(): void;
export declare function onExec(): void;
export declare function onStrayCloser(): void;
export declare function onOpaque(): void;
export declare function onLandmark(kind: Landmark, start: i32, end: i32): void;

/** In the order of `LANDMARKS` in ../scan.ts. */
export enum Landmark {
  String,
  Template,
  Comment,
  Bracket,
}

/** The bits that a word sets in the slot at `index`, of which a filter takes as many low bits as it needs. */
export declare function onMark(index: i32, bits: i32): void;
