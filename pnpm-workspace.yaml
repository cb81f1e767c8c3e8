packages:
  - packages/*
  - test
  - bench
  - validation
  - examples
  - examples/browser
ignoredBuiltDependencies:
  - esbuild
  - koffi
