packages:
  - packages/*
  - test
  - bench
  - validation
  - soak
  - examples
  - examples/browser
ignoredBuiltDependencies:
  - esbuild
  - koffi
