package parallel

import (
	"fmt"
	"strings"
	"testing"
)

func TestForRunsEveryJobOnce(t *testing.T) {
	for _, threads := range []int{0, 1, 3, 200} {
		runs := make([]int, 101)
		For(threads, len(runs), func(_, job int) { runs[job]++ })
		for job, n := range runs {
			if n != 1 {
				t.Fatalf("%d threads: job %d ran %d times", threads, job, n)
			}
		}
	}
}

func TestOrderedKeepsOrderAndStopsAtTheFirstError(t *testing.T) {
	for _, threads := range []int{1, 2, 7} {
		consumed := 0
		err := Ordered(threads, 500, func(_, job int, slot *int) error {
			if *slot = job * job; job >= 300 {
				return fmt.Errorf("job %d", job)
			}
			return nil
		}, func(job int, slot *int) error {
			if job != consumed || *slot != job*job {
				t.Errorf("%d threads: job %d came at place %d, holding %d", threads, job, consumed, *slot)
			}
			consumed++
			return nil
		})
		if consumed != 300 || err == nil || err.Error() != "job 300" {
			t.Errorf("%d threads: consumed %d jobs, error %v", threads, consumed, err)
		}
	}
}

func TestAWorkersPanicReachesTheCaller(t *testing.T) {
	for _, run := range []func(){
		func() { For(3, 50, func(_, _ int) { panic("fault") }) },
		func() {
			_ = Ordered(3, 50, func(_, _ int, _ *int) error { panic("fault") }, func(int, *int) error { return nil })
		},
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.HasPrefix(got, "fault") {
					t.Errorf("recovered %s", got)
				}
			}()
			run()
		}()
	}
}
