package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"
)

// fileSet holds the files of a run. Outputs are written under temporary names, and renamed together at the end.
type fileSet struct {
	mu        sync.Mutex
	inputs    []fs.FileInfo
	usedStdin bool
	outputs   []*outputFile
	kept      bool // the outputs stay even if the command fails
}

// DisplayName is how messages name an input.
func DisplayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// isStreamName reports whether a path names one of the process's own descriptors.
func isStreamName(path string) bool {
	return path == "-" || strings.HasPrefix(path, "/dev/std") ||
		strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
}

// IsStream reports whether a path names something other than a file of its own, such as a pipe or a device.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	return isStreamName(path) || err == nil && !info.Mode().IsRegular()
}

// Open opens an input; "-" is standard input.
func (a *App) Open(path string) (io.ReadCloser, error) {
	name := path // what a second run calls it, wherever it finds it
	if a.replay != nil {
		located, listed := a.replay.Paths[path]
		if !listed {
			return nil, fmt.Errorf("the command asks for %s, which the manifest does not list", DisplayName(path))
		}
		path = located
	}
	if path == "-" {
		if a.files.usedStdin {
			return nil, Usagef("standard input can serve for one file only")
		}
		a.files.usedStdin = true
		return a.record.reading(path, io.NopCloser(a.stdin), true), nil
	}
	info, err := os.Stat(a.folder.source(path))
	if err != nil {
		return nil, FileError("read", path, err)
	}
	if info.IsDir() {
		return nil, fmt.Errorf("cannot read %s: it is a folder; name a file in it", path)
	}
	file, err := os.Open(a.folder.source(path))
	if err != nil {
		return nil, FileError("read", path, err)
	}
	a.files.inputs = append(a.files.inputs, info)
	stream := isStreamName(path) || !info.Mode().IsRegular()
	if stream || a.record == nil {
		return a.record.reading(name, file, stream), nil
	}
	return recordedFile{a.record.reading(name, file, false), file}, nil
}

// recordedFile is an input that a reader may also take out of order, as that of Parquet does. Closing it digests all
// that was not read in order.
type recordedFile struct {
	io.ReadCloser
	file *os.File
}

func (f recordedFile) ReadAt(p []byte, offset int64) (int, error) { return f.file.ReadAt(p, offset) }
func (f recordedFile) Stat() (fs.FileInfo, error)                 { return f.file.Stat() }

// PipedInput returns standard input, or nil if it is a terminal. It reports false if standard input is taken.
func (a *App) PipedInput() (in io.Reader, free bool) {
	free, a.files.usedStdin = !a.files.usedStdin, true
	if file, ok := a.stdin.(*os.File); ok && isTerminal(file) {
		return nil, free
	}
	return a.stdin, free
}

// flush ends the writing of the outputs.
func (s *fileSet) flush() error {
	for _, out := range s.outputs {
		if err := out.flush(); err != nil {
			return err
		}
	}
	return nil
}

func (s *fileSet) markComplete(name string) {
	for _, out := range s.outputs {
		out.complete = out.complete || out.name == name
	}
}

// dropCutShort takes out the outputs that a closed pipe cut short, and returns the names of the files among them.
// If the command came to its end all the same, only the pipe itself is one.
func (s *fileSet) dropCutShort(ended bool) (names []string) {
	outputs := slices.DeleteFunc(slices.Clone(s.outputs), func(out *outputFile) bool {
		if (ended || out.complete) && !closedPipe(out.flush()) {
			return false
		}
		if out.discard(); out.temporary != "" {
			names = append(names, out.name)
		}
		return true
	})
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outputs = outputs
	return names
}

// Commit gives the outputs their names, once all are complete.
func (a *App) Commit() error {
	s := &a.files
	if err := s.flush(); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, out := range s.outputs {
		if err := out.close(); err != nil {
			return err
		}
	}
	if err := renameTogether(s.outputs); err != nil {
		return err
	}
	s.outputs, s.kept = nil, true
	return nil
}

// Discard removes the outputs that were not committed.
func (a *App) Discard() {
	a.files.mu.Lock()
	defer a.files.mu.Unlock()
	a.files.removeTemporaries()
	a.files.outputs = nil
}

func (s *fileSet) removeTemporaries() {
	for _, out := range s.outputs {
		out.discard()
	}
}

// DiscardOnSignal makes Ctrl-C leave nothing behind, and turns a closed pipe or a file size limit into a write error.
func (a *App) DiscardOnSignal() {
	s := &a.files
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	for _, stop := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(stop) { // as under nohup
			signal.Notify(signals, stop)
		}
	}
	go func() {
		received := <-signals
		s.mu.Lock() // for good: nothing may be created or committed now
		s.removeTemporaries()
		told := make(chan struct{})
		go func() {
			a.abandonRows()
			close(told)
		}()
		select {
		case <-told:
		case <-time.After(time.Second): // the pipe is full
		}
		// Dying of the signal itself is what tells make and the shell to stop too.
		signal.Reset(received)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(received) == nil {
			time.Sleep(time.Second)
		}
		os.Exit(130)
	}()
}

// FileError describes a failure of the file system under the name that the user knows. It keeps nil.
func FileError(verb, name string, err error) error {
	if err == nil {
		return nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	} else if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkError.Err
	}
	return fmt.Errorf("cannot %s %s: %w", verb, name, err)
}

// maxSmallFile bounds the inputs that are read whole before any parser sees them: settings and models.
const maxSmallFile = 16 << 20

// ReadAll reads a small input whole.
func (a *App) ReadAll(path string) ([]byte, error) {
	in, err := a.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }()
	data, err := io.ReadAll(io.LimitReader(in, maxSmallFile+1))
	if len(data) > maxSmallFile {
		return nil, fmt.Errorf("%s is over %d MB, too large for this kind of file; is it the right one?",
			DisplayName(path), maxSmallFile>>20)
	}
	return data, FileError("read", DisplayName(path), err)
}
