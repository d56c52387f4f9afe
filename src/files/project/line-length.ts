export { LineLengths } from "./formatters.js";
