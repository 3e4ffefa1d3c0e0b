package manifest

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
)

// Digest takes the size and the SHA-256 of what is written to it.
type Digest struct {
	file File
	hash hash.Hash
}

// NewDigest starts the digest of a file. Its path is its name, until a Folder places it.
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
