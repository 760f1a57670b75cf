version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, misspell, nolintlint, revive, unconvert, unparam]
  exclusions:
    presets: [std-error-handling]
    rules:
      # Package stats keeps its hooks for a scheduler because they were released. They are
      # deprecated for other programs, and our own scheduler and the tests still use them.
      - path: ^(internal/run/|stats/.*_test\.go|reports/fixture_test\.go)
        linters: [staticcheck]
        text: SA1019
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
run:
  allow-parallel-runners: true
