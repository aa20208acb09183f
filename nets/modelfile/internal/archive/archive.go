// Package archive lists and unpacks the files of a ZIP archive, in memory and
// within limits. Nothing is written, so a name in an archive is only a name.
package archive

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// The limits. A Signavio workspace of 20,000 models, at 50 kB each, stays within both.
const (
	// MaxFiles is the number of files in an archive.
	MaxFiles = 100_000
	// MaxUnpacked is the number of bytes that are unpacked from one archive.
	MaxUnpacked = 1 << 30
)

// headSize is all that is unpacked of a file that turns out to be no model.
const headSize = 32 << 10

// ErrTooLarge ends the reading of an archive.
var ErrTooLarge = fmt.Errorf("the archive unpacks to more than the limit of %d GiB; unpack it first", MaxUnpacked>>30)

// An Archive is an open ZIP file.
type Archive struct {
	Members []Member
	// left is what remains of [MaxUnpacked].
	left int64
}

// A Member is a file in an archive.
type Member struct {
	// Path is the file's name with its folders, separated by "/".
	Path string
	// Model is set for a model of a Signavio workspace.
	Model *Model

	file *zip.File
}

// Open lists an archive. Like a folder's, its hidden files are passed over.
func Open(file io.ReaderAt, size int64) (*Archive, error) {
	reader, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("the archive is damaged or cut short: %w", err)
	}
	a := &Archive{left: MaxUnpacked}
	for _, f := range reader.File {
		if name := nameOf(f); !f.FileInfo().IsDir() && !isHidden(name) {
			a.Members = append(a.Members, Member{Path: name, file: f})
		}
	}
	if len(a.Members) > MaxFiles {
		return nil, fmt.Errorf("the archive has more than the limit of %d files; unpack it first", MaxFiles)
	}
	return a, a.findModels()
}

func nameOf(f *zip.File) string {
	name := f.Name
	if !utf8.ValidString(name) {
		name, _ = charmap.CodePage437.NewDecoder().String(name) // the format's default, which has every byte
	}
	// Some Windows programs separate folders with backslashes.
	return path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))[1:]
}

func isHidden(name string) bool {
	return name == "" || strings.Contains("/"+name, "/.") || strings.HasPrefix(name, "__MACOSX/")
}

// Read unpacks a member. It first shows the member's start to the function
// wanted, and returns nil if that says no. If the member cannot be unpacked,
// that is an error only if its name suggests a model.
func (a *Archive) Read(m Member, wanted func(head []byte) bool) ([]byte, error) {
	const encrypted = 1
	fail := func(err error) ([]byte, error) {
		if !wanted([]byte{0}) && !strings.EqualFold(path.Ext(m.Path), ".xml") {
			return nil, nil
		}
		return nil, err
	}
	if m.file.Flags&encrypted != 0 {
		return fail(errors.New("the file is encrypted; unpack the archive first"))
	}
	content, err := m.file.Open()
	if err != nil {
		return fail(damaged(err))
	}
	defer content.Close()
	// Package zip fails on a file that is not as long as the archive says.
	size := int64(min(m.file.UncompressedSize64, xmltree.MaxSize+1))
	head, err := a.unpack(content, nil, min(size, headSize))
	switch {
	case errors.Is(err, ErrTooLarge):
		return nil, err
	case err != nil:
		return fail(err)
	case !wanted(head):
		return nil, nil
	case size > xmltree.MaxSize:
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", xmltree.MaxSize>>20)
	}
	data, err := a.unpack(content, head, size-int64(len(head)))
	if err != nil {
		return nil, err
	}
	// Reading the end verifies the checksum.
	if _, err := io.Copy(io.Discard, content); err != nil {
		return nil, damaged(err)
	}
	return data, nil
}

// unpack appends the given number of bytes from the content to the data.
func (a *Archive) unpack(content io.Reader, data []byte, more int64) ([]byte, error) {
	if a.left -= more; a.left < 0 {
		return nil, ErrTooLarge
	}
	all := make([]byte, len(data)+int(more))
	if _, err := io.ReadFull(content, all[copy(all, data):]); err != nil {
		return nil, damaged(err)
	}
	return all, nil
}

func damaged(err error) error { return fmt.Errorf("the file cannot be unpacked: %w", err) }
