package spill

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

func TestBufferGivesBackItsBytes(t *testing.T) {
	folder := t.TempDir()
	for _, temporary := range []string{folder, filepath.Join(folder, "absent")} {
		t.Setenv("TMPDIR", temporary)
		random, want := rand.NewChaCha8([32]byte{}), make([]byte, 3*pageBytes+17)
		_, _ = random.Read(want)
		var b Buffer
		for rest := want; len(rest) > 0; {
			n := min(len(rest), int(random.Uint64()%300_000))
			b.Append(rest[:n])
			rest = rest[n:]
		}
		got, err := io.ReadAll(io.NewSectionReader(&b, 0, 2*b.Size()))
		if b.Close(); err != nil || !bytes.Equal(got, want) {
			t.Errorf("in %s: %d bytes of %d, %v", temporary, len(got), len(want), err)
		}
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}

func TestLostBytesAreAnError(t *testing.T) {
	var b Buffer
	b.Append(make([]byte, pageBytes+1))
	_ = b.file.Close()
	b.Append([]byte{1})
	if _, err := b.ReadAt(make([]byte, 2), pageBytes); err == nil || errors.Is(err, io.EOF) {
		t.Errorf("got %v", err)
	}
}

func TestListInAnyOrder(t *testing.T) {
	var l List[[3]int]
	defer l.Close()
	for i := range 100_000 {
		l.Add([3]int{i, 0, -i})
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		if i := random.IntN(l.Len()); *l.At(i) != [3]int{i, 0, -i} || l.Err != nil {
			t.Fatalf("value %d is %v, %v", i, *l.At(i), l.Err)
		}
	}
}
