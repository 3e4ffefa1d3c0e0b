package root

import (
	"encoding/csv"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"geostat/internal/testutil/realdata"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"geostat": func() { Main("") }}) }

// TestScripts runs the end-to-end scripts. Beside testscript's own, they have the condition [realdata], the
// variables $DATA and $CONFIGS, and the commands of this file.
func TestScripts(t *testing.T) {
	data, haveData := realdata.Dir()
	testscript.Run(t, testscript.Params{
		Dir: "../../../testdata/script",
		Setup: func(env *testscript.Env) error {
			configs, err := filepath.Abs("../../../configs")
			env.Setenv("DATA", data)
			env.Setenv("CONFIGS", configs)
			return err
		},
		Condition: func(name string) (bool, error) {
			if name != "realdata" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return haveData, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": checkStatus, "near": checkNear},
	})
}

// checkStatus is `status N PROGRAM ARGS...`: it runs the program and wants that exit status.
func checkStatus(ts *testscript.TestScript, _ bool, args []string) {
	if err := ts.Exec(args[1], args[2:]...); fmt.Sprint(err) != "exit status "+args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// checkNear is `near COLUMN TOLERANCE VALUE...`: the first rows of the CSV on standard output hold these values,
// to a relative tolerance (an absolute one for 0). A value of _ is an empty field.
func checkNear(ts *testscript.TestScript, _ bool, args []string) {
	rows, err := csv.NewReader(strings.NewReader(ts.ReadFile("stdout"))).ReadAll()
	ts.Check(err)
	tolerance, err := strconv.ParseFloat(args[1], 64)
	ts.Check(err)
	if len(rows) <= len(args[2:]) || !slices.Contains(rows[0], args[0]) {
		ts.Fatalf("standard output lacks %d rows of column %s", len(args[2:]), args[0])
	}
	for i, text := range args[2:] {
		field := rows[i+1][slices.Index(rows[0], args[0])]
		if text == "_" && field == "" {
			continue
		}
		got, err1 := strconv.ParseFloat(field, 64)
		want, err2 := strconv.ParseFloat(text, 64)
		size := math.Abs(want)
		if want == 0 {
			size = 1
		}
		if err1 != nil || err2 != nil || !(math.Abs(got-want) <= tolerance*size) {
			ts.Fatalf("row %d of %s is %q, want %s", i+1, args[0], field, text)
		}
	}
}
