// This file keeps node_modules out of the Go module and of ./... patterns.
module example.org/surrogate-mfg/scripts/web

go 1.26.0
