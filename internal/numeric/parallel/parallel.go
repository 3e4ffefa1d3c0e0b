// Package parallel shares numbered jobs among threads so that results do not depend on how many there are.
package parallel

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// For calls do(worker, job) for every job in [0, jobs), on up to threads workers numbered from 0.
// Which worker takes which job varies, so a worker's number should select scratch space only.
func For(threads, jobs int, do func(worker, job int)) {
	var next atomic.Int64
	var fault relay
	defer fault.raise()
	work := func(worker int) {
		defer fault.catch(func() { next.Store(int64(jobs)) })
		for job := int(next.Add(1)) - 1; job < jobs; job = int(next.Add(1)) - 1 {
			do(worker, job)
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(threads, jobs); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
}

// Runs is For over the numbers in [0, n), cut into runs of the given length.
func Runs(threads, n, length int, do func(worker, first, end int)) {
	For(threads, (n+length-1)/length, func(worker, job int) { do(worker, job*length, min((job+1)*length, n)) })
}

// Ordered runs produce for every job as For does, and consume for each in the order of the jobs, one at a time.
// Results travel in a few slots that are used again, so memory does not grow with the number of jobs: a slot
// arrives at produce zeroed or as an earlier job left it. The error returned is that of the earliest job that failed.
func Ordered[Slot any](
	threads, jobs int, produce func(worker, job int, slot *Slot) error, consume func(job int, slot *Slot) error,
) error {
	type ticket struct {
		job  int
		slot Slot
		done chan error
	}
	threads = max(1, min(threads, jobs))
	tickets := make([]ticket, min(jobs, 4*threads))
	queue := make(chan *ticket, len(tickets))
	for job := range tickets {
		tickets[job].job, tickets[job].done = job, make(chan error, 1)
		queue <- &tickets[job]
	}
	var fault relay
	defer fault.raise()
	guard := func(step func() error) (err error) {
		defer fault.catch(func() { err = errPanicked })
		return step()
	}
	group, ctx := errgroup.WithContext(context.Background())
	for worker := range threads {
		group.Go(func() error {
			for t := range queue {
				if ctx.Err() == nil { // else an earlier job failed
					t.done <- guard(func() error { return produce(worker, t.job, &t.slot) })
				}
			}
			return nil
		})
	}
	group.Go(func() error {
		defer close(queue)
		for job := range jobs {
			t := &tickets[job%len(tickets)]
			if err := <-t.done; err != nil {
				return err
			}
			if err := guard(func() error { return consume(job, &t.slot) }); err != nil {
				return err
			}
			if t.job += len(tickets); t.job < jobs {
				queue <- t
			}
		}
		return nil
	})
	return group.Wait()
}

var errPanicked = errors.New("a job panicked")

// relay carries a worker's panic to the caller's thread, whose deferred clean-ups would otherwise not run.
type relay struct{ message atomic.Pointer[string] }

// catch is deferred by a worker. After a panic it calls stop.
func (r *relay) catch(stop func()) {
	if fault := recover(); fault != nil {
		message := fmt.Sprintf("%v\n%s", fault, debug.Stack())
		r.message.CompareAndSwap(nil, &message)
		stop()
	}
}

func (r *relay) raise() {
	if message := r.message.Load(); message != nil {
		panic(*message)
	}
}
