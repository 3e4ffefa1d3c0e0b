package manifest

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"io"
)

// Digest takes the size and the SHA-256 of what is written to it.
type Digest struct {
	file File
	hash hash.Hash
}

// NewDigest starts the digest of a file. Its path is its name, until the manifest is written.
func NewDigest(name string, stream bool) *Digest {
	return &Digest{File{Name: name, Path: name, Stream: stream}, sha256.New()}
}

func (d *Digest) Write(p []byte) (int, error) {
	d.file.Size += int64(len(p))
	return d.hash.Write(p)
}

// File describes the bytes so far.
func (d *Digest) File() File {
	d.file.SHA256 = hex.EncodeToString(d.hash.Sum(nil))
	return d.file
}

// Input is a file that is digested as it is read, so that a pipe serves as well as a file.
type Input struct {
	io.Reader
	source io.Closer
	*Digest
	closed bool
	err    error
}

// NewInput starts to digest an input.
func NewInput(name string, in io.ReadCloser, stream bool) *Input {
	digest := NewDigest(name, stream)
	return &Input{Reader: io.TeeReader(in, digest), source: in, Digest: digest}
}

// Finish digests what was left unread. Close returns any error.
func (in *Input) Finish() {
	if !in.closed && in.err == nil {
		_, in.err = io.Copy(io.Discard, in.Reader)
	}
}

// Close digests what was left unread.
func (in *Input) Close() error {
	if !in.closed {
		in.Finish()
		in.closed, _ = true, in.source.Close()
	}
	return in.err
}
