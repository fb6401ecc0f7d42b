package manual

import (
	"go/ast"
	"go/doc"
	"go/types"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/go/packages"
)

const root = "../.."

// library is the public packages with their tests, type-checked.
var library = sync.OnceValues(func() ([]*packages.Package, error) {
	mode := packages.NeedName | packages.NeedTypes | packages.NeedSyntax | packages.NeedTypesInfo
	return packages.Load(&packages.Config{Mode: mode, Dir: root, Tests: true}, "./mfgkit", "./mfgkit/gp", "./mfgkit/plot")
})

// An example is one whose output "go test" checks.
type example struct {
	body  string   // with one level of indentation removed
	calls []string // the full names of the functions that the body itself names
}

func load(t *testing.T) []*packages.Package {
	t.Helper()
	all, err := library()
	if err != nil || packages.PrintErrors(all) > 0 {
		t.Fatal("the packages do not load:", err)
	}
	return all
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func checkedExamples(t *testing.T) (examples []example) {
	t.Helper()
	for _, p := range load(t) {
		for _, file := range p.Syntax {
			for _, declaration := range file.Decls {
				if function, ok := declaration.(*ast.FuncDecl); ok && isCheckedExample(function, file) {
					from, to := p.Fset.Position(function.Body.Lbrace), p.Fset.Position(function.Body.Rbrace)
					body := read(t, from.Filename)[from.Offset+1 : to.Offset]
					examples = append(examples, example{strings.ReplaceAll(body, "\n\t", "\n"), calls(function, p.TypesInfo)})
				}
			}
		}
	}
	return examples
}

func isCheckedExample(function *ast.FuncDecl, file *ast.File) bool {
	name, ok := strings.CutPrefix(function.Name.Name, "Example")
	return ok && slices.ContainsFunc(doc.Examples(file), func(e *doc.Example) bool { return e.Name == name && e.Output != "" })
}

func calls(function *ast.FuncDecl, info *types.Info) (names []string) {
	for node := range ast.Preorder(function) {
		if name, ok := node.(*ast.Ident); ok {
			if called, ok := info.Uses[name].(*types.Func); ok {
				names = append(names, called.Origin().FullName())
			}
		}
	}
	return names
}

// exportedFunctions lists those of a package, with the methods of its exported types.
func exportedFunctions(p *types.Package) (functions []*types.Func) {
	for _, name := range p.Scope().Names() {
		switch object := p.Scope().Lookup(name).(type) {
		case *types.Func:
			functions = append(functions, object)
		case *types.TypeName:
			if named, ok := object.Type().(*types.Named); ok && object.Exported() {
				functions = slices.AppendSeq(functions, named.Methods())
			}
		}
	}
	return slices.DeleteFunc(functions, func(f *types.Func) bool { return !f.Exported() })
}

// isBuilder reports whether a function returns, by value, one of its package's structs that
// only functions can make: one with a hidden field, or one defined by a hidden type.
func isBuilder(f *types.Func) bool {
	if f.Signature().Results().Len() == 0 {
		return false
	}
	result, ok := f.Signature().Results().At(0).Type().(*types.Named)
	if !ok || result.Obj().Pkg() != f.Pkg() {
		return false
	}
	fields, ok := result.Underlying().(*types.Struct)
	return ok && slices.ContainsFunc(slices.Collect(fields.Fields()), func(v *types.Var) bool { return !v.Exported() || v.Pkg() != f.Pkg() })
}

func TestEveryBuilderAppearsInACheckedExample(t *testing.T) {
	var shown []string
	for _, e := range checkedExamples(t) {
		shown = append(shown, e.calls...)
	}
	for _, p := range load(t) {
		if p.ID != p.PkgPath || p.Name == "main" { // a variant for tests
			continue
		}
		builders := slices.DeleteFunc(exportedFunctions(p.Types), func(f *types.Func) bool { return !isBuilder(f) })
		if len(builders) == 0 {
			t.Errorf("found no builder in %s", p.PkgPath)
		}
		for _, builder := range builders {
			if !slices.Contains(shown, builder.FullName()) {
				t.Errorf("no example with an Output calls %s", builder.FullName())
			}
		}
	}
}
