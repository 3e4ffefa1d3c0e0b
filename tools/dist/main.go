// Dist builds the release archives in dist/: a static binary for each platform, with the completions, the man pages
// and the manual, and their checksums. `make dist` runs it from the repository's root, with the version as argument.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: dist VERSION")
	}
	if err := release(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func release(version string) error {
	common, err := gather(map[string]string{
		"README.md": "README.md", "LICENSE": "LICENSE", "docs": "docs", "configs": "configs", "bin/share": "share",
	})
	if err != nil {
		return err
	}
	if err := cmp.Or(os.RemoveAll("dist"), os.Mkdir("dist", 0o755)); err != nil {
		return err
	}
	var sums strings.Builder
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, arch := range []string{"amd64", "arm64"} {
			if err := build(version, system, arch, common, &sums); err != nil {
				return fmt.Errorf("%s/%s: %w", system, arch, err)
			}
		}
	}
	return os.WriteFile("dist/SHA256SUMS", []byte(sums.String()), 0o644)
}

// build writes one platform's archive, and adds its checksum to sums.
func build(version, system, arch string, common []file, sums io.Writer) error {
	folder := fmt.Sprintf("geostat-%s-%s-%s", version, system, arch)
	program, extension, pack := "geostat", ".tar.gz", packTar
	if system == "windows" {
		program, extension, pack = "geostat.exe", ".zip", packZip
	}
	path, linker := filepath.Join("dist", program), "-s -w -X main.version="+version
	cmd := exec.Command("go", "build", "-trimpath", "-ldflags", linker, "-o", path, "./cmd/geostat")
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch), os.Stderr
	if err := cmd.Run(); err != nil {
		return err
	}
	binary, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var archive bytes.Buffer
	if err := pack(&archive, folder, append([]file{{program, 0o755, binary}}, common...)); err != nil {
		return err
	}
	name := folder + extension
	fmt.Fprintf(sums, "%x  %s\n", sha256.Sum256(archive.Bytes()), name)
	log.Print("dist/", name)
	return cmp.Or(os.WriteFile(filepath.Join("dist", name), archive.Bytes(), 0o644), os.Remove(path))
}

// gather reads files and folders, each under the name that it takes in an archive.
func gather(names map[string]string) (files []file, err error) {
	for source, name := range names {
		err := filepath.WalkDir(source, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			f := file{name: name + filepath.ToSlash(path)[len(source):], mode: 0o644}
			if f.data, err = os.ReadFile(path); bytes.HasPrefix(f.data, []byte("#!")) {
				f.mode = 0o755
			}
			files = append(files, f)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	slices.SortFunc(files, func(a, b file) int { return strings.Compare(a.name, b.name) })
	return files, nil
}

type file struct {
	name string
	mode fs.FileMode
	data []byte
}

// stamp is every file's time, so that one commit always gives the same archives.
var stamp = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

func packTar(out io.Writer, folder string, files []file) error {
	packer := gzip.NewWriter(out)
	w := tar.NewWriter(packer)
	for _, f := range files {
		header := tar.Header{Name: folder + "/" + f.name, Mode: int64(f.mode), Size: int64(len(f.data)), ModTime: stamp}
		if err := w.WriteHeader(&header); err != nil {
			return err
		}
		_, _ = w.Write(f.data) // the writer keeps an error for its next call
	}
	return errors.Join(w.Close(), packer.Close())
}

func packZip(out io.Writer, folder string, files []file) error {
	w := zip.NewWriter(out)
	for _, f := range files {
		header := &zip.FileHeader{Name: folder + "/" + f.name, Method: zip.Deflate, Modified: stamp}
		header.SetMode(f.mode)
		entry, err := w.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := entry.Write(f.data); err != nil {
			return err
		}
	}
	return w.Close()
}
