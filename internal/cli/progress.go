package cli

import (
	"time"

	"github.com/schollz/progressbar/v3"
)

// progressDelay is how long work runs before it gets a bar.
const progressDelay = 500 * time.Millisecond

// Progress is a bar on the terminal. The nil progress shows nothing.
type Progress struct {
	updates chan<- int
	ended   <-chan struct{}
}

// Progress starts a bar for total units of work. Call Done when the work ends.
func (a *App) Progress(label string, total int) *Progress {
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
				bar = progressbar.NewOptions(total,
					progressbar.OptionSetWriter(a.stderr), progressbar.OptionSetDescription(label),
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
	a.bar = &Progress{updates: updates, ended: ended}
	return a.bar
}

// Add counts n more units as done. Any thread may call it.
func (p *Progress) Add(n int) {
	if p != nil && p.updates != nil {
		p.updates <- n
	}
}

// Done takes the bar off the screen.
func (p *Progress) Done() {
	if p != nil && p.updates != nil {
		close(p.updates)
		<-p.ended
		p.updates = nil
	}
}

// RowProgress is progress for work that writes its rows as it goes. Rows on the terminal are their own progress.
func (a *App) RowProgress(label string, total int) *Progress {
	if a.ToTerminal() {
		return nil
	}
	return a.Progress(label, total)
}
