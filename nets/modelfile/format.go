package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/aml"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/charset"
	"github.com/pqlc/pqlc/nets/modelfile/internal/epc"
	"github.com/pqlc/pqlc/nets/modelfile/internal/epml"
	"github.com/pqlc/pqlc/nets/modelfile/internal/pnml"
	"github.com/pqlc/pqlc/nets/modelfile/internal/ptml"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/signavio"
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
	{"bpmn", bpmn.Recognize, bpmn.Read},
	{"epml", epml.Recognize, epc.Format(epml.Chains).Read},
	{"aml", aml.Recognize, epc.Format(aml.Chains).Read},
	{"ptml", ptml.Recognize, withoutOptions(ptml.Read)},
}

// withoutOptions adapts the reader of a format on which the options have no bearing.
func withoutOptions(read func(*xmltree.Document) ([]reading.Model, error)) reader {
	return func(document *xmltree.Document, _ reading.Options) ([]reading.Model, error) { return read(document) }
}

// A source is a parsed file. Its document points into the file's bytes.
type source struct {
	format   format
	document *xmltree.Document
	// parseAgain copies the bytes, once, for the models that may have to be read in less detail.
	parseAgain func() parser
	// drawn is set for Signavio's BPMN, whose document holds only warnings.
	drawn *diagram.File
}

// bpmn returns what the file says, or nil if it is no BPMN diagram.
func (s *source) bpmn() *diagram.File {
	if bpmn.Recognize(s.document.Root) {
		return diagram.Read(s.document.Root)
	}
	return s.drawn
}

// parse finds the format of a file that is no container. Its errors are those of [Read].
func parse(name string, data []byte) (*source, error) {
	if signavio.Sniff(headOf(data)) || signavio.MayStart(headOf(data)) && signavio.Sniff(data) {
		s, err := parseDiagram(name, data)
		if errors.Is(err, signavio.ErrNoDiagram) && !hasModelExtension(name) {
			err = ErrNotModel
		}
		return s, err
	}
	document, err := xmltree.Parse(data)
	if err == nil {
		if f, known := formatOf(document.Root); known {
			return &source{format: f, document: document}, nil
		}
		defer document.Release()
	}
	root, _ := xmltree.RootName(headOf(data))
	switch unread := findUnread(name, root, headOf(data)); {
	case unread != nil:
		return refused(unread.name, nets.Unsupported, unread.reason), nil
	case !hasModelExtension(name) && (err == nil || !startsAsModel(data)):
		return nil, ErrNotModel
	case err != nil:
		return nil, explain(data, err)
	}
	return nil, fmt.Errorf("the root element <%.60s> is not that of PNML, BPMN 2.0, EPML, ARIS AML or PTML", document.Root.Name)
}

func formatOf(root *xmltree.Element) (f format, known bool) {
	if i := slices.IndexFunc(formats, func(f format) bool { return f.recognize(root) }); i >= 0 {
		return formats[i], true
	}
	return f, false
}

// parseDiagram parses Signavio's JSON. The diagram's id is the file's name without its extension.
func parseDiagram(name string, data []byte) (*source, error) {
	const formatName = "signavio"
	if len(data) > MaxFileSize {
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", MaxFileSize>>20)
	}
	base := name[strings.LastIndexAny(name, `/\`+entryPrefix)+1:]
	document, drawn, err := signavio.Convert(data, strings.TrimSuffix(base, path.Ext(base)))
	if refusal, ok := errors.AsType[*reading.Refusal](err); ok {
		return refused(formatName, refusal.Verdict, refusal.Reason), nil
	}
	if err != nil {
		return nil, err
	}
	f, _ := formatOf(document.Root)
	if drawn != nil {
		f.read = func(_ *xmltree.Document, options reading.Options) ([]reading.Model, error) {
			return bpmn.Models(drawn, options), nil
		}
	}
	f.name = formatName
	return &source{format: f, document: document, drawn: drawn}, nil
}

var (
	modelExtensions = []string{".pnml", ".bpmn", ".bpmn2", ".epml", ".aml", ".ptml", ".sgx"}
	modelRoots      = []string{"pnml", "definitions", "epml", "aml", "ptml"}
)

// headSize is how much of a file decides whether it is JSON, a table or a format that is not read.
const headSize = 32 << 10

func headOf(data []byte) []byte { return data[:min(len(data), headSize)] }

// Sniff reports whether a file may hold a model, given its first 32 KiB.
// If not, [Read] would return [ErrNotModel], and the rest need not be loaded.
func Sniff(name string, head []byte) bool {
	if hasModelExtension(name) {
		return true
	}
	root, more := xmltree.RootName(head)
	return more || slices.Contains(modelRoots, strings.ToLower(root)) ||
		signavio.Sniff(head) || len(head) >= headSize && signavio.MayStart(head) || IsContainer(name, head) || findUnread(name, root, head) != nil
}

// extension returns that of a file's name, in lower case.
func extension(name string) string {
	// macOS leaves "._name" beside each file on a foreign disk or in an archive.
	if base := name[strings.LastIndexAny(name, `/\`)+1:]; strings.HasPrefix(base, "._") {
		return ""
	}
	return strings.ToLower(path.Ext(name))
}

func hasModelExtension(name string) bool { return slices.Contains(modelExtensions, extension(name)) }

// startsAsModel reports whether a file that cannot be parsed was meant as a model.
func startsAsModel(data []byte) bool {
	head := data[:min(len(data), 1<<20)]
	root, _ := xmltree.RootName(head)
	if root == "definitions" { // WSDL and DMN have this root too
		return bytes.Contains(lowerText(head), []byte("bpmn"))
	}
	return slices.Contains(modelRoots, strings.ToLower(root))
}

func lowerText(head []byte) []byte {
	text, _, _ := charset.Decode(head, "")
	return bytes.ToLower(text)
}

// explain replaces a syntax error by what the file really is, if that can be told.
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
