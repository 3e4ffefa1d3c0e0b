//go:build !linux

package cli

import (
	"errors"
	"os"
)

// Only Linux can give a name to a file that had none.

func createUnnamed(string) *os.File { return nil }

func nameUnnamed(*os.File, string) error { return errors.ErrUnsupported }
