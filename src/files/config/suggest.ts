import { nearestName } from "../../util/nearest-name.js";

/** `unknown rule "x"`, with the nearest of the known names, or `otherwise` if none is near. */
export function unknownName(
  kind: string,
  name: string,
  known: readonly string[],
  otherwise = `choose from ${known.join(", ")}`,
): string {
  const nearest = nearestName(name.toLowerCase(), known);
  return `unknown ${kind} "${name}"; ${nearest?.isClose ? `did you mean "${nearest.name}"?` : otherwise}`;
}
