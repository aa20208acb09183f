package outfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// A Guard says which files a command must not write. The zero value protects
// every model file, every attributes.csv and every index.
type Guard struct {
	// Inputs are other files that the command reads.
	Inputs []string
	// Index is set by a command that writes models. It may then replace a model
	// file that pqlc itself wrote, unless a model of this index came from that.
	Index *index.Index

	// sources are the files of the models of Index, once they are needed. They are in
	// lower case, as a file system may ignore it.
	sources map[string]bool
}

// Check returns an error if writing to a path would lose something, whatever links lead there.
func (g *Guard) Check(path string) error {
	target := resolve(path)
	if dir, ok := enclosingIndex(target); ok {
		return fmt.Errorf("will not write %s, as it lies in the index %s", path, dir)
	}
	old, err := os.Stat(target)
	if err != nil || !old.Mode().IsRegular() {
		return nil
	}
	for _, input := range g.Inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(info, old) {
			return fmt.Errorf("writing %s would overwrite the input file %s", path, input)
		}
	}
	if strings.EqualFold(filepath.Base(target), "attributes.csv") {
		return fmt.Errorf("writing %s would overwrite the attributes of models; remove it first, if that is meant", path)
	}
	switch isModel, isOwn, err := inspect(target, old); {
	case err != nil:
		return fmt.Errorf("will not write %s, as it may be a model file: %w", path, err)
	case isModel && (!isOwn || g.Index == nil || g.isSource(target)):
		return fmt.Errorf("writing %s would overwrite a model file; remove it first, if that is meant", path)
	}
	return nil
}

// Write checks a path, and gives the file new contents.
func (g *Guard) Write(path string, data []byte) error {
	if err := g.Check(path); err != nil {
		return err
	}
	return ReplaceWith(path, data)
}

// enclosingIndex returns the index folder that a resolved path lies in, at any depth.
func enclosingIndex(path string) (dir string, ok bool) {
	working := resolve(".") + string(filepath.Separator)
	for dir = filepath.Dir(path); ; dir = filepath.Dir(dir) {
		// If the working directory lies in an index folder, the user keeps other files there too.
		isShared := strings.HasPrefix(working, dir+string(filepath.Separator))
		if index.Exists(dir) && (!isShared || dir == filepath.Dir(path) && index.IsIndexFile(filepath.Base(path))) {
			return dir, true
		}
		if dir == filepath.Dir(dir) {
			return "", false
		}
	}
}

const (
	sniffSize = 32 << 10
	// signature is in the PNML and BPMN files that pqlc writes.
	signature = `tool="pqlc"`
)

// inspect reports whether a file holds models, even unreadable ones, and whether pqlc wrote it.
func inspect(path string, info fs.FileInfo) (isModel, isOwn bool, err error) {
	file, err := os.Open(path)
	if err != nil {
		return false, false, err
	}
	defer file.Close()
	head, err := io.ReadAll(io.LimitReader(file, sniffSize))
	if err != nil || len(head) == 0 || !modelfile.Sniff(path, head) {
		return false, false, err
	}
	if info.Size() > modelfile.MaxFileSize {
		return true, false, nil
	}
	data, err := io.ReadAll(io.MultiReader(bytes.NewReader(head), file))
	if err != nil {
		return false, false, err
	}
	_, err = modelfile.Read(path, data, modelfile.Options{})
	return !errors.Is(err, modelfile.ErrNotModel), bytes.Contains(data, []byte(signature)), nil
}

func (g *Guard) isSource(target string) bool {
	if g.sources == nil {
		g.sources = map[string]bool{}
		for model := range g.Index.Models("/") {
			// Only these formats are ever written, and resolving a path takes several system calls.
			if format, _ := model.Attribute("Format"); format == "pnml" || format == "bpmn" {
				if file, ok := model.File(); ok {
					g.sources[strings.ToLower(resolve(file))] = true
				}
			}
		}
	}
	return g.sources[strings.ToLower(target)]
}
