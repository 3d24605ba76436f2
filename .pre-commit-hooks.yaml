- id: wgc-fmt
  name: wgc fmt
  description: Format WebAssembly text
  entry: wgc fmt
  language: rust
  files: (?i)\.was?t$
- id: wgc-check
  name: wgc check
  description: Check WebAssembly text for errors
  entry: wgc check
  language: rust
  files: (?i)\.wat$
