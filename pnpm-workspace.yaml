packages:
  - packages/*
  - test
  - bench
  - validation
ignoredBuiltDependencies:
  - esbuild
