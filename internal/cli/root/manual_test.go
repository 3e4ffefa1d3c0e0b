package root

import (
	"bytes"
	"cmp"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"geostat/internal/cli"
)

// shell runs a script in a folder, and returns its standard output.
func shell(t *testing.T, dir, script string, env ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command("bash", "-eo", "pipefail", "-c", script)
	cmd.Dir, cmd.Stderr, cmd.Env = dir, &stderr, append(append(os.Environ(), "MAKEFLAGS=", "MAKELEVEL="), env...)
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s\n%v\n%s%s", script, err, out[:min(len(out), 2000)], &stderr)
	}
	return string(out)
}

// TestEveryExampleRuns runs the help's examples and the manual's commands, each command or page in its own copy of the
// example project. On a page, an sh block must succeed, a make block is made, and in a console block each command
// must print the numbers shown below it. A cd in an sh block holds for the rest of the page. Other blocks are not run.
func TestEveryExampleRuns(t *testing.T) {
	for _, tool := range []string{"bash", "make"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("needs %s", tool)
		}
	}
	project := filepath.Join(t.TempDir(), "project")
	shell(t, filepath.Dir(project), "geostat init project && make -C project")
	inCopy := func(name string, run func(t *testing.T, dir string)) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			shell(t, project, `cp -Rp . "$COPY"`, "COPY="+dir)
			run(t, dir)
		})
	}
	for _, cmd := range runnable(newTree()) {
		inCopy(cli.CommandName(cmd), func(t *testing.T, dir string) {
			if cmd.Long == "" || !strings.Contains(cmd.Example, "geostat") {
				t.Fatal("the help lacks a description or an example")
			}
			shell(t, dir, cmd.Example)
		})
	}
	for _, page := range manualPages(t) {
		inCopy(filepath.Base(page), func(t *testing.T, dir string) { runPage(t, page, dir) })
	}
}

func manualPages(t *testing.T) []string {
	pages, err := filepath.Glob("../../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no pages", err)
	}
	return append(pages, "../../../README.md")
}

func readPage(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

var fenced = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

func runPage(t *testing.T, page, dir string) {
	text, where := readPage(t, page), filepath.Join(t.TempDir(), "where")
	indented := regexp.MustCompile(`(?m)^ {4,}(\$ )?(geostat|make) .*`)
	if loose := indented.FindString(fenced.ReplaceAllString(text, "-")); loose != "" {
		t.Errorf("a command stands outside a fenced block, and is not run: %s", loose)
	}
	for _, block := range fenced.FindAllStringSubmatch(text, -1) {
		switch language, code := block[1], block[2]; language {
		case "sh":
			shell(t, dir, code+`printf %s "$PWD" > "$WHERE"`, "WHERE="+where)
			dir = readPage(t, where)
		case "make":
			shell(t, dir, `printf %s "$RULES" > page.mk && make -f page.mk -j 2`, "RULES="+code)
		case "console":
			prompt := regexp.MustCompile(`(?m)^\$ ((?:.*[\\|]\n)*.*)\n((?:(?:[^$\n].*)?\n)*)`)
			for _, step := range prompt.FindAllStringSubmatch(code, -1) {
				wantNumbers(t, step[1], shell(t, dir, "{ "+step[1]+"\n} 2>&1"), step[2])
			}
		case "":
			t.Errorf("a block names no language:\n%s", code)
		}
	}
}

// wantNumbers checks that the numbers shown occur, in order, in the output, to the digits shown. A page may leave out
// columns and rows, and shows on a terminal what a test gets as CSV.
func wantNumbers(t *testing.T, command, output, shown string) {
	t.Helper()
	number := regexp.MustCompile(`\d+(?:\.(\d+))?(?:e([-+]?\d+))?`)
	printed := number.FindAllString(output, -1)
	for _, match := range number.FindAllStringSubmatch(shown, -1) {
		want, _ := cli.ParseNumber(match[0])
		unit, _ := cli.ParseNumber("0." + strings.Repeat("0", len(match[1])) + "6e" + cmp.Or(match[2], "0"))
		at := slices.IndexFunc(printed, func(text string) bool {
			got, _ := cli.ParseNumber(text)
			return math.Abs(got-want) <= unit+1e-5*want
		})
		if at < 0 {
			t.Errorf("%s\ndoes not print %s where the page shows it:\n%s", command, match[0], output)
			return
		}
		printed = printed[at+1:]
	}
}

// anchors returns the names by which links reach a page's headings.
func anchors(page string) (names []string) {
	punctuation := regexp.MustCompile(`[^\pL\pN _-]`)
	headings := regexp.MustCompile(`(?m)^#+ (.*)`)
	for _, heading := range headings.FindAllStringSubmatch(fenced.ReplaceAllString(page, ""), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(heading[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

func TestLinksLeadSomewhere(t *testing.T) {
	readme := readPage(t, "../../../README.md")
	links := regexp.MustCompile(`\]\(([\w./-]*)(?:#([^)]+))?\)`)
	for _, page := range manualPages(t) {
		for _, link := range links.FindAllStringSubmatch(readPage(t, page), -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(link[1], filepath.Base(page)))
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if link[2] != "" && !slices.Contains(anchors(readPage(t, target)), link[2]) {
				t.Errorf("%s: %s has no heading %s", page, target, link[2])
			}
		}
		if name := filepath.Base(page); name != "README.md" && !strings.Contains(readme, "(docs/"+name+")") {
			t.Errorf("the README does not list %s", name)
		}
	}
}
