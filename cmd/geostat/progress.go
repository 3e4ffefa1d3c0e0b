package main

import (
	"time"

	"github.com/schollz/progressbar/v3"
)

// progressDelay is how long work runs before it gets a bar.
const progressDelay = 500 * time.Millisecond

// progress is a bar on the terminal. The nil progress shows nothing.
type progress struct {
	updates chan<- int
	ended   <-chan struct{}
}

// progress starts a bar for total units of work. Call done when the work ends.
func (a *app) progress(label string, total int) *progress {
	if a.quiet || total <= 0 || !isTerminal(a.stderr) {
		return nil
	}
	updates, ended := make(chan int), make(chan struct{})
	go func() {
		defer close(ended)
		var bar *progressbar.ProgressBar
		start, count := time.Now(), 0
		for n := range updates {
			count += n
			if bar == nil && time.Since(start) > progressDelay {
				bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(a.stderr), progressbar.OptionSetDescription(label),
					progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
			}
			if bar != nil {
				_ = bar.Set(min(count, total)) // a bar that cannot be drawn does not stop the work
			}
		}
		if bar != nil {
			_ = bar.Finish()
		}
	}()
	a.bar = &progress{updates: updates, ended: ended}
	return a.bar
}

// add counts n more units as done. Any thread may call it.
func (p *progress) add(n int) {
	if p != nil && p.updates != nil {
		p.updates <- n
	}
}

// done takes the bar off the screen.
func (p *progress) done() {
	if p != nil && p.updates != nil {
		close(p.updates)
		<-p.ended
		p.updates = nil
	}
}

// rowProgress is progress for work that writes its rows as it goes. Rows on the terminal are their own progress.
func (a *app) rowProgress(label string, total int) *progress {
	if a.toStdout() && isTerminal(a.stdout) {
		return nil
	}
	return a.progress(label, total)
}
