package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	imageFolder   = "gallery"
	defaultSuffix = "-default"
	introduction  = `# Gallery

These are the figures of [the paper](paper.md) as mfgkit draws them, with seed 1. In each pair, the left figure uses the paper's method and the right one uses our default. Their error plots have different scales. The first command below writes the figures as PDF to out/figures, and the second rebuilds this page from them.

` + "```sh\ngo run ./mfgkit/cmd/mfgkit run notebooks/paper\ngo run ./scripts/gallery out/figures\n```\n"
)

var publication = regexp.MustCompile(`plot\.Publish\("([\w-]+)", "([^"]+)"`)

// A figure is one that a notebook publishes.
type figure struct{ name, caption, notebook string }

func (f figure) image() string { return imageFolder + "/" + f.name + ".jpg" }

// published lists the figures of the paper's notebooks by name.
func published(root string) (figures []figure, err error) {
	paths, _ := filepath.Glob(filepath.Join(root, "notebooks", "paper", "*.ipynb"))
	if len(paths) == 0 {
		return nil, errors.New("there is no notebooks/paper here; run this at the root of the checkout")
	}
	for _, path := range paths {
		var notebook struct{ Cells []struct{ Source []string } }
		data, err := os.ReadFile(path)
		if err == nil {
			err = json.Unmarshal(data, &notebook)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		for _, cell := range notebook.Cells {
			for _, call := range publication.FindAllStringSubmatch(strings.Join(cell.Source, ""), -1) {
				figures = append(figures, figure{call[1], call[2], filepath.Base(path)})
			}
		}
	}
	slices.SortFunc(figures, func(a, b figure) int { return cmp.Compare(a.name, b.name) })
	return figures, nil
}

// page sets each figure of our default beside the one that sorts before it.
func page(figures []figure) string {
	var text strings.Builder
	text.WriteString(introduction)
	for _, f := range figures {
		if !strings.HasSuffix(f.name, defaultSuffix) {
			title, description, numbered := strings.Cut(strings.Replace(f.caption, ", by the paper's method", "", 1), ". ")
			if !numbered {
				title, description = "Not in the paper", f.caption
			}
			fmt.Fprintf(&text, "\n## %s\n\n%s It comes from [%[3]s](../notebooks/paper/%[3]s).\n\n", title, description, f.notebook)
		}
		fmt.Fprintf(&text, "<img src=%q alt=%q width=\"49%%\">\n", f.image(), f.caption)
	}
	return text.String()
}
