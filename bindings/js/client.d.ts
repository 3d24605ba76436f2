// The type of a `.wat` file that the Vite plugin has assembled.

declare module "*.wat" {
  const binary: Uint8Array<ArrayBuffer>;
  export default binary;
}
