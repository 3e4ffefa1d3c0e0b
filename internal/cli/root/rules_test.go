package root

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"geostat/internal/cli"
)

const top = "../../.."

// eachSourceFile parses the program's Go files, less their tests. Paths start from the top of the repository.
func eachSourceFile(t *testing.T, check func(path string, file *ast.File)) {
	err := fs.WalkDir(os.DirFS(top), ".", func(path string, _ fs.DirEntry, err error) error {
		inProgram := strings.HasPrefix(path, "internal/") || strings.HasPrefix(path, "cmd/")
		if err != nil || !inProgram || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(top, path), nil, 0)
		if err == nil {
			check(path, file)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestOnlyTheCommandLineKnowsFlags(t *testing.T) {
	forbidden := regexp.MustCompile(`(^|\W)--[a-z]|spf13/|geostat/internal/cli`) // in a message or an import
	eachSourceFile(t, func(path string, file *ast.File) {
		if strings.HasPrefix(path, "internal/cli/") || path == "cmd/geostat/main.go" {
			return
		}
		for node := range ast.Preorder(file) {
			if text, ok := node.(*ast.BasicLit); ok && forbidden.MatchString(text.Value) {
				t.Errorf("%s has %s; return a diag.Code, and let the command add the remedy", path, text.Value)
			}
		}
	})
}

// Remedies are looked up by code, so two kinds of message with one code would get each other's.
func TestCodesAreUnique(t *testing.T) {
	declared := map[string]string{}
	eachSourceFile(t, func(path string, file *ast.File) {
		for node := range ast.Preorder(file) {
			if v, ok := node.(*ast.ValueSpec); ok && v.Values != nil && types.ExprString(v.Type) == "diag.Code" {
				code := types.ExprString(v.Values[0])
				if declared[code] != "" {
					t.Errorf("%s and %s both declare %s", declared[code], path, code)
				}
				declared[code] = path
			}
		}
	})
}

// Code that touched files by itself would be missing from manifests, and could write during verify.
func TestOnlyTheFrameTouchesFiles(t *testing.T) {
	direct := regexp.MustCompile(`^os\.(Create|Open|ReadFile|WriteFile|Mkdir|Remove|Rename|Stdout|Stdin)|^exec\.`)
	frame := regexp.MustCompile(`^internal/(cli/(\w+|root/root|initcmd/init)\.go|spill/spill\.go|testutil/.*)$`)
	eachSourceFile(t, func(path string, file *ast.File) {
		for node := range ast.Preorder(file) {
			name, ok := node.(*ast.SelectorExpr)
			if ok && !frame.MatchString(path) && direct.MatchString(types.ExprString(name)) {
				t.Errorf("%s uses %s; go through App.Open and App.Create", path, types.ExprString(name))
			}
		}
	})
}

// An exit status alone would also pass for a command that fails for another reason.
func TestScriptsCheckTheMessageOfEveryFailure(t *testing.T) {
	check := regexp.MustCompile(`(?m)^(?:\[\S+\] )*status .*\n(?:(?:!|stdout|near) .*\n)*(stderr )?`)
	scripts, _ := filepath.Glob(top + "/testdata/script/*.txtar")
	if len(scripts) == 0 {
		t.Fatal("no scripts")
	}
	for _, script := range scripts {
		for _, match := range check.FindAllStringSubmatch(readPage(t, script), -1) {
			if match[1] == "" {
				t.Errorf("%s: no stderr line follows %s", filepath.Base(script), match[0])
			}
		}
	}
}

// Geologists search the help and the manual for these terms.
func TestTheWordsOfTheTradeCanBeFound(t *testing.T) {
	help, pages := strings.ToLower(reference()), ""
	for _, page := range manualPages(t) {
		if filepath.Base(page) != "reference.md" {
			pages += strings.ToLower(strings.Join(strings.Fields(readPage(t, page)), " "))
		}
	}
	for _, term := range []string{
		"change of support", "drillhole spacing", "desurvey", "capping", "kriging efficiency", "slope of regression",
		"conditional simulation", "universal kriging", "jorc", "ni 43-101",
	} {
		if !strings.Contains(help, term) || !strings.Contains(pages, term) {
			t.Errorf("%q is missing from the help or from the manual", term)
		}
	}
}

func TestCommandsAreListedUnderTheirOwnNames(t *testing.T) {
	for _, c := range commands {
		if name := c.create(cli.New("test", NewCommand, nil, io.Discard, io.Discard)).Name(); name != c.name {
			t.Errorf("%s is listed as %s", name, c.name)
		}
	}
}
