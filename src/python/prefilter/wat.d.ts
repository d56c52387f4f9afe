// The build turns a WebAssembly text file into the bytes of its binary form: see scripts/wat.js.
declare module "*.wat" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}
