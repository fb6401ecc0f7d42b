package manual

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// Each fenced block of the manual is checked according to its language.
func TestEveryBlockIsWhatTheTestsRun(t *testing.T) {
	if os.Getenv("MFGKIT_SLOW_TESTS") == "" {
		t.Skip("set MFGKIT_SLOW_TESTS=1 to run the manual's commands")
	}
	examples, tools := checkedExamples(t), t.TempDir()
	build := exec.Command("go", "build", "-o", tools, "./mfgkit/cmd/mfgkit")
	build.Dir = root
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	var files []string
	for _, path := range glob(t, "mfgkit/testdata/tables/*") {
		files = append(files, read(t, filepath.Join(root, path)))
	}

	for _, p := range manual(t) {
		t.Run(filepath.Base(p.path), func(t *testing.T) {
			checkout, printed := standInCheckout(t), ""
			for _, b := range p.blocks {
				switch b.language {
				case "go":
					if !slices.ContainsFunc(examples, func(e example) bool { return strings.Contains(e.body, "\n"+b.text) }) {
						t.Errorf("no example with an Output has these lines:\n%s", b.text)
					}
				case "sh":
					printed = runCommands(t, b.text, checkout, tools)
				case "python":
					printed = runPython(t, b.text, checkout)
				case "text":
					if !excerpt(b.text).MatchString(printed) {
						t.Errorf("the page shows\n%s\nbut the commands before it print\n%s", b.text, printed)
					}
				case "csv", "json", "wkt":
					if !slices.ContainsFunc(files, excerpt(b.text).MatchString) {
						t.Errorf("no file in mfgkit/testdata/tables has these lines:\n%s", b.text)
					}
				default:
					t.Errorf("a block in %q cannot be checked; use go, sh, python, text, csv, json or wkt, or indent a formula:\n%s", b.language, b.text)
				}
			}
		})
	}
}

// excerpt matches a text that has the given whole lines, in which "…" stands for anything.
func excerpt(lines string) *regexp.Regexp {
	pattern := strings.ReplaceAll("\n"+regexp.QuoteMeta(lines), "\n…\n", "\n(?:.*\n)*")
	return regexp.MustCompile("(?m)^" + strings.ReplaceAll(pattern, "…", ".*")[1:])
}

// standInCheckout makes a folder with the checkout's sources, in which each notebook is an empty
// one. The real notebooks take minutes, and the tests of the command run them.
func standInCheckout(t *testing.T) string {
	t.Helper()
	folder := t.TempDir()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{"mfgkit", "scripts"} {
		source, err := filepath.Abs(filepath.Join(root, name))
		must(err)
		must(os.Symlink(source, filepath.Join(folder, name)))
	}
	for _, path := range glob(t, "notebooks/*/*.ipynb") {
		must(os.MkdirAll(filepath.Join(folder, filepath.Dir(path)), 0o700))
		must(os.WriteFile(filepath.Join(folder, path), []byte(`{"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": []}`), 0o600))
	}
	return folder
}

var (
	mfgkitCommand = regexp.MustCompile(`^(?:go run \./mfgkit/cmd/)?mfgkit `)
	checkoutPath  = regexp.MustCompile(`(?:^| |\./)((?:mfgkit|scripts)/[\w./-]*\w)`)
)

// runCommands runs each mfgkit command of a block, and returns all that they print.
// Of any other command, it checks that the paths into the checkout exist.
func runCommands(t *testing.T, commands, checkout, tools string) (printed string) {
	t.Helper()
	for line := range strings.Lines(strings.ReplaceAll(commands, "\\\n", "")) {
		if !mfgkitCommand.MatchString(line) {
			for _, path := range checkoutPath.FindAllStringSubmatch(line, -1) {
				if _, err := os.Stat(filepath.Join(checkout, path[1])); err != nil {
					t.Errorf("%s does not exist, in: %s", path[1], line)
				}
			}
			continue
		}
		command := exec.Command("sh", "-c", mfgkitCommand.ReplaceAllString(line, `"$$0" `), filepath.Join(tools, "mfgkit"))
		command.Dir = checkout
		output, err := command.CombinedOutput()
		if err != nil {
			t.Errorf("%s%v\n%s", line, err, output)
		}
		printed += string(output)
	}
	return printed
}

// runPython runs the script that holds a block, where CI lints it. MFGKIT_PYTHON names an interpreter
// that must have pandas. Without one that has, the rest of the page is skipped.
func runPython(t *testing.T, block, checkout string) (printed string) {
	t.Helper()
	const script = "scripts/manual/read_fit.py"
	if !strings.HasSuffix(read(t, filepath.Join(root, script)), block) {
		t.Errorf("%s does not end in these lines:\n%s", script, block)
	}
	python := os.Getenv("MFGKIT_PYTHON")
	for _, candidate := range []string{"python3", "/usr/bin/python3"} {
		if python == "" && exec.Command(candidate, "-c", "import pandas").Run() == nil {
			python = candidate
		}
	}
	if python == "" {
		t.Skip("the rest of this page needs Python with pandas; MFGKIT_PYTHON names an interpreter")
	}
	command := exec.Command(python, script)
	command.Dir = checkout
	output, err := command.CombinedOutput()
	if err != nil {
		t.Errorf("%v\n%s", err, output)
	}
	return string(output)
}

func TestAnExcerptAllowsOnlyItsEllipses(t *testing.T) {
	const printed = "first\nm = 1.25 (2 s)\nthird\nlast\n"
	for lines, want := range map[string]bool{
		"m = 1.2… (… s)\nthird\n": true,
		"first\n…\nlast\n":        true,
		"…\nlast\n":               true,
		"first\nlast\n":           false,
		"m = 1.2\n":               false,
		"hird\n":                  false,
		"m = 1.3…\n":              false,
	} {
		if excerpt(lines).MatchString(printed) != want {
			t.Errorf("%q: want %v", lines, want)
		}
	}
}
