package modelfile

import (
	"bytes"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// An unreadFormat is a kind of model file that is known and not read. Such a
// file is one unsupported model, so that it is counted and not passed over.
type unreadFormat struct {
	name, reason string
	// A file has one of the endings to its name, or else one of the roots and the word in its start.
	endings, roots []string
	word           string
}

var unreadFormats = []unreadFormat{
	{"xpdl", "XPDL is not read; export the model from its tool as BPMN 2.0 XML", []string{".xpdl"}, []string{"Package"}, "xpdl"},
	{
		"visio", "Visio drawings are not read; import the drawing into a BPMN tool, and export it as BPMN 2.0 XML",
		[]string{".vsd", ".vsdx", ".vsdm", ".vdx"}, []string{"VisioDocument"}, "",
	},
	{
		"drawio", "draw.io drawings are not read; convert or redraw the drawing in a BPMN tool, and export it as BPMN 2.0 XML",
		[]string{".drawio", ".drawio.xml", ".drawio.svg", ".drawio.png"}, []string{"mxfile", "mxGraphModel"}, "",
	},
	{"bizagi", "Bizagi's own .bpm file is not read; open it in Bizagi Modeler, and export it as BPMN from the Export / Import tab", []string{".bpm"}, nil, ""},
	{"yawl", "YAWL is not read; convert the net, as ProM can, and export it as PNML", []string{".yawl"}, []string{"specificationSet"}, "yawl"},
}

// Unread reports whether a [Model.Format] is one that is recognised and not read.
func Unread(format string) bool {
	return slices.ContainsFunc(unreadFormats, func(f unreadFormat) bool { return f.name == format })
}

// findUnread returns the unread format of a file with a root element, which may be empty; or nil.
func findUnread(name, root string, head []byte) *unreadFormat {
	for i, f := range unreadFormats {
		named := slices.ContainsFunc(f.endings, func(ending string) bool { return strings.HasSuffix(strings.ToLower(name), ending) })
		if named && extension(name) != "" || slices.Contains(f.roots, root) && bytes.Contains(lowerText(head), []byte(f.word)) {
			return &unreadFormats[i]
		}
	}
	return nil
}

// refused returns a source whose one model has no net.
func refused(name string, verdict nets.Verdict, reason string) *source {
	read := func(*xmltree.Document, reading.Options) ([]reading.Model, error) {
		return []reading.Model{{Verdict: verdict, Reason: reason}}, nil
	}
	return &source{format: format{name: name, read: read}, document: &xmltree.Document{Root: &xmltree.Element{}}}
}
