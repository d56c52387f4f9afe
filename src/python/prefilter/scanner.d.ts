// The bytes of the compiled scanner folder: see scripts/scanner-plugin.js.
declare module "kwfix:scanner" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}
