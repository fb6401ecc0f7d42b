// Package manual has only tests. They keep the README, the pages under docs and the Go
// examples in step with the code.
package manual
