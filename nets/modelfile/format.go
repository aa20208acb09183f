package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/aml"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	"github.com/pqlc/pqlc/nets/modelfile/internal/charset"
	"github.com/pqlc/pqlc/nets/modelfile/internal/epml"
	"github.com/pqlc/pqlc/nets/modelfile/internal/pnml"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A format is a kind of model file, with its reader.
type format struct {
	name      string
	recognize func(root *xmltree.Element) bool
	read      reader
}

type reader func(*xmltree.Document, reading.Options) ([]reading.Model, error)

var formats = []format{
	{"pnml", pnml.Recognize, withoutOptions(pnml.Read)},
	{"bpmn", bpmn.Recognize, withoutOptions(bpmn.Read)},
	{"epml", epml.Recognize, withoutOptions(epml.Read)},
	{"aml", aml.Recognize, withoutOptions(aml.Read)},
}

// withoutOptions adapts the reader of a format on which the options have no bearing.
func withoutOptions(read func(*xmltree.Document) ([]reading.Model, error)) reader {
	return func(document *xmltree.Document, _ reading.Options) ([]reading.Model, error) { return read(document) }
}

// A source is a parsed file. Its document points into the file's bytes.
type source struct {
	format   format
	document *xmltree.Document
}

// parse finds the format of a file. Its errors are those of [Read].
func parse(name string, data []byte) (*source, error) {
	document, err := xmltree.Parse(data)
	if err != nil {
		if !hasModelExtension(name) && !startsAsModel(data) {
			return nil, ErrNotModel
		}
		return nil, explain(data, err)
	}
	if i := slices.IndexFunc(formats, func(f format) bool { return f.recognize(document.Root) }); i >= 0 {
		return &source{formats[i], document}, nil
	}
	defer document.Release()
	if !hasModelExtension(name) {
		return nil, ErrNotModel
	}
	return nil, fmt.Errorf("the root element <%.60s> is not that of PNML, BPMN 2.0, EPML or ARIS AML", document.Root.Name)
}

var (
	modelExtensions = []string{".pnml", ".bpmn", ".bpmn2", ".epml", ".aml"}
	modelRoots      = []string{"pnml", "definitions", "epml", "aml"}
)

// Sniff reports whether a file may be a model, given its first few kilobytes.
// If not, [Read] would return [ErrNotModel], and the rest need not be loaded.
func Sniff(name string, head []byte) bool {
	if hasModelExtension(name) {
		return true
	}
	root, more := xmltree.RootName(head)
	return more || slices.Contains(modelRoots, strings.ToLower(root))
}

func hasModelExtension(name string) bool {
	// macOS leaves "._name" beside each file on a foreign disk or in an archive.
	if base := name[strings.LastIndexAny(name, `/\`)+1:]; strings.HasPrefix(base, "._") {
		return false
	}
	return slices.Contains(modelExtensions, strings.ToLower(path.Ext(name)))
}

// startsAsModel reports whether a file that cannot be parsed was meant as a model.
func startsAsModel(data []byte) bool {
	head := data[:min(len(data), 1<<20)]
	root, _ := xmltree.RootName(head)
	if root == "definitions" { // WSDL and DMN have this root too
		text, _, _ := charset.Decode(head, "")
		return bytes.Contains(bytes.ToLower(text), []byte("bpmn"))
	}
	return slices.Contains(modelRoots, strings.ToLower(root))
}

// explain names what a file is, where that says more than its syntax error.
func explain(data []byte, err error) error {
	switch {
	case len(bytes.TrimSpace(data)) == 0:
		return errors.New("the file is empty")
	case bytes.HasPrefix(data, []byte("PK\x03\x04")), bytes.HasPrefix(data, []byte("\x1f\x8b")):
		return errors.New("the file is a compressed archive; unpack it first")
	case bytes.HasPrefix(data, []byte("version https://git-lfs")):
		return errors.New("the file is a Git LFS pointer; fetch its content with git lfs pull")
	}
	return err
}
