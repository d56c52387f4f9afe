/** A stretch of source text, in UTF-16 code units. The end is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export function between(first: Span, last: Span): Span {
  return { start: first.start, end: last.end };
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The index of the first item that passes `test`, which must fail up to some item and pass from there on. */
export function firstIndexWhere<T>(items: ArrayLike<T>, test: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(items[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Those of the sorted `items` that start inside `span`. */
export function startingIn<T extends Span>(items: readonly T[], span: Span): T[] {
  return items.slice(
    firstIndexWhere(items, (item) => item.start >= span.start),
    firstIndexWhere(items, (item) => item.start >= span.end),
  );
}

/** The same for equal spans, as the key of a map. */
export function spanKey({ start, end }: Span): string {
  return `${start}-${end}`;
}

/** A moment after all that ends before `offset`, and before all that happens at it. */
export function justBefore(offset: number): number {
  return offset - 0.5;
}
