package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

type file struct {
	name       string
	data       []byte
	executable bool
}

func (f file) mode() fs.FileMode {
	if f.executable {
		return 0o755
	}
	return 0o644
}

// shells has the name of each completion script, and the folder that Debian's shell looks in.
var shells = []struct{ name, file, debianFolder string }{
	{"bash", "pqlc", "usr/share/bash-completion/completions"},
	{"zsh", "_pqlc", "usr/share/zsh/vendor-completions"},
	{"fish", "pqlc.fish", "usr/share/fish/vendor_completions.d"},
}

// pack returns the archive for one system, and for Linux the Debian package too.
func (r *release) pack(system, processor string) ([]file, error) {
	built, err := r.build(system, processor)
	if err != nil {
		return nil, err
	}
	binary := file{name: "pqlc", executable: true}
	if binary.data, err = os.ReadFile(built); err != nil {
		return nil, err
	}
	documents, err := r.documents(system, processor)
	if err != nil {
		return nil, err
	}
	write, extension := r.tarball, ".tar.gz"
	if system == "windows" {
		write, extension, binary.name = r.zip, ".zip", "pqlc.exe"
	}
	contents := append([]file{binary}, documents...)
	for _, shell := range shells {
		contents = append(contents, file{name: path.Join("completions", shell.name, shell.file), data: r.completions[shell.name]})
	}
	name := fmt.Sprintf("pqlc_%s_%s_%s", strings.TrimPrefix(r.version, "v"), system, processor)
	archive := file{name: name + extension}
	if archive.data, err = write(below(name, contents)); err != nil || system != "linux" {
		return []file{archive}, err
	}
	debian, err := r.debianPackage(processor, binary, documents)
	return []file{archive, debian}, err
}

// documents are the notices, the manual and the examples that it uses.
func (r *release) documents(system, processor string) ([]file, error) {
	notices, err := r.notices(system, processor)
	if err != nil {
		return nil, err
	}
	names, err := output(exec.Command("git", "-C", r.root, "ls-files", "README.md", "docs", "testdata", ":!testdata/draws"))
	if err != nil {
		return nil, err
	}
	files := []file{{name: "THIRD-PARTY-NOTICES.txt", data: notices}}
	for name := range strings.SplitSeq(names, "\n") {
		data, err := os.ReadFile(filepath.Join(r.root, name))
		if err != nil {
			return nil, err
		}
		files = append(files, file{name: name, data: data})
	}
	return files, nil
}

func below(folder string, files []file) []file {
	files = slices.Clone(files)
	for i := range files {
		files[i].name = folder + "/" + files[i].name
	}
	return files
}

// tarball lists each folder before its files, as dpkg demands.
func (r *release) tarball(files []file) ([]byte, error) {
	var out bytes.Buffer
	compressed := gzip.NewWriter(&out)
	w, listed := tar.NewWriter(compressed), map[string]bool{}
	header := func(kind byte, name string, mode fs.FileMode, size int) error {
		return w.WriteHeader(&tar.Header{
			Typeflag: kind, Name: name, Mode: int64(mode), Size: int64(size), ModTime: r.committed, Uname: "root", Gname: "root", Format: tar.FormatGNU,
		})
	}
	for _, f := range files {
		for i := range len(f.name) {
			if folder := f.name[:i+1]; f.name[i] == '/' && !listed[folder] {
				if err := header(tar.TypeDir, folder, 0o755, 0); err != nil {
					return nil, err
				}
				listed[folder] = true
			}
		}
		if err := header(tar.TypeReg, f.name, f.mode(), len(f.data)); err != nil {
			return nil, err
		}
		if _, err := w.Write(f.data); err != nil {
			return nil, err
		}
	}
	err := errors.Join(w.Close(), compressed.Close())
	return out.Bytes(), err
}

func (r *release) zip(files []file) ([]byte, error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: r.committed}
		header.SetMode(f.mode())
		entry, err := w.CreateHeader(header)
		if err != nil {
			return nil, err
		}
		if _, err := entry.Write(f.data); err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return out.Bytes(), err
}
