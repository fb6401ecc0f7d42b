package notebook

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/imports"
)

// program holds what carries over from cell to cell: declarations, not values.
type program struct {
	imports      []string
	declarations []declaration
}

type declaration struct {
	names  []string
	source string // with a line directive, so that errors point into its cell
}

// split separates a cell's special commands from its Go code, in which %% becomes
// the head of main. Every line keeps its number.
func split(source string) (commands []string, code string) {
	lines, inMain := strings.Split(source, "\n"), false
	for i, line := range lines {
		switch {
		case strings.TrimSpace(line) == "%%":
			lines[i], inMain = "func main() {", true
		case strings.HasPrefix(line, "%") || strings.HasPrefix(line, "!"):
			commands, lines[i] = append(commands, line), ""
		}
	}
	if code = strings.Join(lines, "\n"); inMain {
		code += "\n}"
	}
	return commands, code
}

// add takes a cell's declarations, each replacing an earlier one of its name, and
// returns the whole program for that cell.
func (p *program) add(number int, code, path string) ([]byte, error) {
	files := token.NewFileSet()
	source := fmt.Sprintf("package main\n//line cell-%d:1\n%s\n", number, code)
	file, err := parser.ParseFile(files, "", source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	excerpt := func(prefix string, node ast.Node) string {
		start, end := files.Position(node.Pos()), files.Position(node.End())
		return fmt.Sprintf("//line cell-%d:%d\n%s%s\n", number, start.Line, prefix, source[start.Offset:end.Offset])
	}
	main := "func main() {}\n"
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if name := functionName(decl); name == "main" {
				main = excerpt("", decl)
			} else {
				p.declare([]string{name}, excerpt("", decl))
			}
		case *ast.GenDecl:
			if decl.Tok == token.CONST { // kept whole for the sake of iota
				p.declare(specNames(decl.Specs...), excerpt("", decl))
			} else if decl.Tok != token.IMPORT {
				for _, spec := range decl.Specs {
					p.declare(specNames(spec), excerpt(decl.Tok.String()+" ", spec))
				}
			}
		}
	}
	for _, line := range importLines(file) {
		if !slices.Contains(p.imports, line) {
			p.imports = append(p.imports, line)
		}
	}
	return p.compose(main, path)
}

func (p *program) declare(names []string, source string) {
	p.declarations = slices.DeleteFunc(p.declarations, func(old declaration) bool {
		return slices.ContainsFunc(names, func(name string) bool { return name != "_" && slices.Contains(old.names, name) })
	})
	p.declarations = append(p.declarations, declaration{names, source})
}

// compose takes only the imports from goimports, whose formatting would move lines.
func (p *program) compose(main, path string) ([]byte, error) {
	var body strings.Builder
	for _, d := range p.declarations {
		body.WriteString(d.source)
	}
	with := func(lines []string) []byte {
		return []byte("package main\n" + strings.Join(lines, "") + body.String() + main)
	}
	tidied, err := imports.Process(path, with(p.imports), nil)
	if err != nil {
		return nil, err
	}
	file, err := parser.ParseFile(token.NewFileSet(), "", tidied, parser.ImportsOnly)
	if err != nil {
		return nil, err
	}
	return with(importLines(file)), nil
}

func importLines(file *ast.File) (lines []string) {
	for _, spec := range file.Imports {
		name := ""
		if spec.Name != nil {
			name = spec.Name.Name
		}
		lines = append(lines, fmt.Sprintf("import %s %s\n", name, spec.Path.Value))
	}
	return lines
}

func functionName(decl *ast.FuncDecl) string {
	if decl.Recv == nil || len(decl.Recv.List) == 0 {
		return decl.Name.Name
	}
	return strings.TrimPrefix(types.ExprString(decl.Recv.List[0].Type), "*") + "." + decl.Name.Name
}

func specNames(specs ...ast.Spec) (names []string) {
	for _, spec := range specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			names = append(names, spec.Name.Name)
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				names = append(names, name.Name)
			}
		}
	}
	return names
}
