package main

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"
)

// fileSet holds the files of a run. Outputs are written under temporary names, and take their own together at the end.
type fileSet struct {
	mu        sync.Mutex
	inputs    []fs.FileInfo
	usedStdin bool
	outputs   []*outputFile
	committed bool
}

type outputFile struct {
	name      string // as the user gave it
	path      string // with links followed
	temporary string // empty for a device or a pipe, which is written directly
	file      *os.File
	buffer    *bufio.Writer
	packer    *gzip.Writer
	closed    bool
}

// displayName is how messages name an input.
func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// isStreamName reports whether a path stands for one of the process's own descriptors.
func isStreamName(path string) bool {
	return path == "-" || strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
}

// isStream reports whether a path names something other than a file of its own, such as a pipe or a device.
func isStream(path string) bool {
	info, err := os.Stat(path)
	return isStreamName(path) || err == nil && !info.Mode().IsRegular()
}

// open opens an input; "-" is standard input.
func (a *app) open(path string) (io.ReadCloser, error) {
	if path == "-" {
		if a.files.usedStdin {
			return nil, usagef("standard input can stand for one file only")
		}
		a.files.usedStdin = true
		return a.record.reading(path, io.NopCloser(a.stdin), true), nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, fileError("read", path, err)
	}
	if info.IsDir() {
		return nil, fmt.Errorf("cannot read %s: it is a folder; name a file in it", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fileError("read", path, err)
	}
	a.files.inputs = append(a.files.inputs, info)
	return a.record.reading(path, file, isStreamName(path) || !info.Mode().IsRegular()), nil
}

// create starts an output file, which appears only if the command succeeds. A name that ends in .gz is packed.
func (a *app) create(name string) (io.Writer, error) {
	a.files.mu.Lock()
	defer a.files.mu.Unlock()
	out := &outputFile{name: name, path: name}
	if target, err := filepath.EvalSymlinks(name); err == nil {
		out.path = target
	}
	for _, other := range a.files.outputs {
		if other.temporary != "" && filepath.Clean(other.path) == filepath.Clean(out.path) {
			return nil, usagef("%s is named for two outputs", name)
		}
	}
	if err := out.open(a.files.inputs); err != nil {
		return nil, err
	}
	a.files.outputs = append(a.files.outputs, out)
	out.buffer = bufio.NewWriterSize(a.record.writing(name, out, out.temporary == ""), 1<<16)
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		out.packer = gzip.NewWriter(out.buffer)
		return out.packer, nil
	}
	return out.buffer, nil
}

func (o *outputFile) open(inputs []fs.FileInfo) error {
	old, err := os.Stat(o.name)
	exists := err == nil
	if exists && isStream(o.name) {
		o.file, err = os.OpenFile(o.name, os.O_WRONLY|os.O_APPEND, 0)
		return fileError("write", o.name, err)
	}
	for _, input := range inputs {
		if exists && os.SameFile(old, input) {
			return usagef("%s is an input of this command; write the result under another name", o.name)
		}
	}
	o.temporary = filepath.Join(filepath.Dir(o.path), fmt.Sprintf(".geostat-%016x.tmp", rand.Uint64()))
	if o.file, err = os.OpenFile(o.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err == nil && exists {
		_ = o.file.Chmod(old.Mode().Perm()) // not every file system has permissions
	}
	return fileError("write", o.name, err)
}

func (o *outputFile) Write(p []byte) (int, error) {
	n, err := o.file.Write(p)
	return n, fileError("write", o.name, err)
}

func (o *outputFile) close() error {
	if o.closed {
		return nil
	}
	o.closed = true
	if o.packer != nil {
		if err := o.packer.Close(); err != nil {
			return err
		}
	}
	if err := o.buffer.Flush(); err != nil {
		return err
	}
	return fileError("write", o.name, o.file.Close())
}

// close completes the outputs, still under their temporary names.
func (s *fileSet) close() error {
	for _, out := range s.outputs {
		if err := out.close(); err != nil {
			return err
		}
	}
	return nil
}

// commit gives the outputs their names, once all are complete.
func (s *fileSet) commit() error {
	if err := s.close(); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, out := range s.outputs {
		if out.temporary != "" {
			if err := os.Rename(out.temporary, out.path); err != nil {
				return fileError("write", out.name, err)
			}
		}
	}
	s.outputs, s.committed = nil, true
	return nil
}

// discard removes the outputs that were not committed.
func (s *fileSet) discard() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.removeTemporaries()
}

func (s *fileSet) removeTemporaries() {
	for _, out := range s.outputs {
		if out.temporary != "" {
			_ = out.file.Close()
			_ = os.Remove(out.temporary)
		}
	}
}

// discardOnSignal makes Ctrl-C leave nothing behind, and turns a closed pipe or a file size limit into a write error.
func (s *fileSet) discardOnSignal() {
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
		// Dying of the signal itself is what tells make and the shell to stop too.
		signal.Reset(received)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(received) == nil {
			time.Sleep(time.Second)
		}
		os.Exit(130)
	}()
}

// fileError words a failure of the file system under the name that the user knows. It keeps nil.
func fileError(verb, name string, err error) error {
	if err == nil {
		return nil
	}
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		err = pathError.Err
	}
	return fmt.Errorf("cannot %s %s: %w", verb, name, err)
}

// maxSmallFile bounds the inputs that are read whole before any parser sees them: settings and models.
const maxSmallFile = 16 << 20

// readAll reads a small input whole.
func (a *app) readAll(path string) ([]byte, error) {
	in, err := a.open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }()
	data, err := io.ReadAll(io.LimitReader(in, maxSmallFile+1))
	if len(data) > maxSmallFile {
		return nil, fmt.Errorf("%s is over %d MB, too large for this kind of file; is it the right one?", displayName(path), maxSmallFile>>20)
	}
	return data, fileError("read", displayName(path), err)
}
