# For golangci-lint v2.12.2.
version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - errorlint
    - revive
    - unconvert
    - unparam

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
