// Package diag holds the notes, warnings and errors that jobs return beside their results.
//
// A job states what it found and names no flag. It tags the message with a Code, and its caller adds the remedy
// that suits the user: a flag on the command line, or a heading in a report.
package diag

import (
	"errors"
	"fmt"
)

// Code identifies a kind of warning or error. Each package declares its own as constants.
type Code string

// Severity tells a note from a warning.
type Severity string

// The severities.
const (
	Note    Severity = "note"    // something harmless was done to the data, or chosen for the user
	Warning Severity = "warning" // the result may be wrong
)

// Message is one note or warning.
type Message struct {
	Severity Severity
	Code     Code // empty for a note that needs no remedy
	Text     string
	Value    string // a value that the remedy should quote, if any
}

// Log lists messages in the order in which they arose.
type Log []Message

// Notef adds a note.
func (l *Log) Notef(format string, args ...any) { l.Hintf("", format, args...) }

// Hintf adds a note to which the caller may add a remedy.
func (l *Log) Hintf(code Code, format string, args ...any) {
	l.Add(Message{Severity: Note, Code: code, Text: fmt.Sprintf(format, args...)})
}

// Warnf adds a warning.
func (l *Log) Warnf(code Code, format string, args ...any) {
	l.Add(Message{Severity: Warning, Code: code, Text: fmt.Sprintf(format, args...)})
}

// Add appends messages, such as those of another job.
func (l *Log) Add(messages ...Message) { *l = append(*l, messages...) }

// Texts returns the texts of the messages of one severity.
func (l Log) Texts(severity Severity) (texts []string) {
	for _, m := range l {
		if m.Severity == severity {
			texts = append(texts, m.Text)
		}
	}
	return texts
}

// Error is an error with a code.
type Error struct {
	Code    Code
	Err     error
	Value   string // a value that the remedy should quote, if any
	Invalid bool   // the options are at fault, not the data
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an error of this code, caused by the data.
func (c Code) Errorf(format string, args ...any) error { return c.Wrap(fmt.Errorf(format, args...)) }

// Invalidf returns an error of this code, caused by the options.
func (c Code) Invalidf(format string, args ...any) error {
	return &Error{Code: c, Err: fmt.Errorf(format, args...), Invalid: true}
}

// Wrap tags an error with this code. It keeps nil.
func (c Code) Wrap(err error) error {
	if err == nil {
		return nil
	}
	return &Error{Code: c, Err: err}
}

// Invalidf returns an error caused by the options, which needs no remedy.
func Invalidf(format string, args ...any) error { return Code("").Invalidf(format, args...) }

// Chain returns the coded errors that err is or wraps, the innermost first.
func Chain(err error) []*Error {
	e, ok := errors.AsType[*Error](err)
	if !ok {
		return nil
	}
	return append(Chain(e.Err), e)
}

// IsInvalid reports whether the options caused an error.
func IsInvalid(err error) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && (e.Invalid || IsInvalid(e.Err))
}

// Plural words a count, as in "1 lens" or "3 lenses".
func Plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// Count is Plural for a noun whose plural adds an s.
func Count(n int, noun string) string { return Plural(n, noun, noun+"s") }
