package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
)

// renameTogether gives the outputs their names. If one cannot take its name, the others give theirs back.
func renameTogether(outputs []*outputFile) error {
	files := slices.DeleteFunc(slices.Clone(outputs), func(o *outputFile) bool { return o.temporary == "" })
	for i, out := range files {
		var err error
		if i < len(files)-1 { // nothing can fail after the last
			err = out.setAside()
		}
		if err == nil {
			err = os.Rename(out.temporary, out.path)
		}
		if out.renamed = err == nil; !out.renamed {
			err = FileError("write", out.name, err)
			for _, done := range files[:i+1] {
				err = errors.Join(err, done.putBack())
			}
			return err
		}
	}
	for _, out := range files {
		if out.earlier != "" {
			_ = os.Remove(out.earlier)
		}
	}
	return nil
}

// setAside keeps the file that the output will replace under a second name.
func (o *outputFile) setAside() error {
	if info, _ := os.Lstat(o.path); info == nil || info.IsDir() {
		return nil // there is no file to keep
	}
	earlier := o.temporary + ".old"
	if os.Link(o.path, earlier) != nil { // not every file system has links
		if err := os.Rename(o.path, earlier); err != nil {
			return err
		}
	}
	o.earlier = earlier
	return nil
}

// putBack leaves under the output's name what was there before.
func (o *outputFile) putBack() error {
	switch {
	case o.earlier != "":
		if os.Rename(o.earlier, o.path) != nil {
			return fmt.Errorf("the earlier %s could not be put back, and is now %s", o.name, o.earlier)
		}
		_ = os.Remove(o.earlier) // a rename between two links to one file leaves both
	case o.renamed:
		return FileError("take back", o.name, os.Remove(o.path))
	}
	return nil
}
