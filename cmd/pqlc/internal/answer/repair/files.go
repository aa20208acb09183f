package repair

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/layout"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/outfile"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// pnml returns a net as PNML, laid out afresh.
func pnml(ctx context.Context, net *nets.Net, name string) ([]byte, error) {
	// Petri net editors draw a node this large, and its name below it.
	node := layout.Node{Size: layout.Point{X: 40, Y: 40}}
	captioned := layout.Node{Size: node.Size, Room: layout.Point{X: 100, Y: 80}}
	graph := layout.Graph{Gap: layout.Point{X: 30, Y: 30}}
	for range net.Places {
		graph.Nodes = append(graph.Nodes, node)
	}
	for _, t := range net.Transitions {
		at := len(graph.Nodes)
		graph.Nodes = append(graph.Nodes, node)
		if t.Label != "" {
			graph.Nodes[at] = captioned
		}
		for _, arc := range t.In {
			graph.Edges = append(graph.Edges, layout.Edge{From: int(arc.Place), To: at})
		}
		for _, arc := range t.Out {
			graph.Edges = append(graph.Edges, layout.Edge{From: at, To: int(arc.Place)})
		}
	}
	arranged, err := layout.Arrange(ctx, graph)
	if err != nil {
		return nil, err
	}
	centres := make([]nets.Point, len(arranged.Centres))
	for i, centre := range arranged.Centres {
		centres[i] = nets.Point{X: float32(centre.X), Y: float32(centre.Y)}
	}
	var text bytes.Buffer
	err = modelfile.WritePNMLAt(&text, net, name, centres)
	return text.Bytes(), err
}

// A folder gives each repaired net a file of its own.
type folder struct {
	dir   string
	guard outfile.Guard
	// taken has the files so far, in lower case, as a file system may ignore it.
	taken map[string]bool
}

func newFolder(dir string, ix *index.Index) *folder {
	return &folder{dir: dir, guard: outfile.Guard{Index: ix}, taken: map[string]bool{}}
}

// write writes the nets of a batch, or none if one would replace a file that must stay.
func (f *folder) write(ctx context.Context, batch []result) error {
	for i := range batch {
		if r := &batch[i]; r.err == nil && r.pnml != nil {
			r.file = f.fileFor(r.model)
			if err := f.guard.Check(r.file); err != nil {
				return err
			}
		}
	}
	for i := range batch {
		r := &batch[i]
		if r.file == "" {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := os.MkdirAll(filepath.Dir(r.file), 0o777); err != nil {
			return fmt.Errorf("cannot write %s: %w", r.file, err)
		}
		if err := outfile.ReplaceWith(r.file, r.pnml); err != nil {
			return err
		}
		r.pnml = nil
	}
	return nil
}

const extension = ".pnml"

// fileFor returns the model's path below the folder, with the extension of PNML:
// "/a/b.epml#c" gives "a/b#c.pnml". Where that would be another model's, it adds a number.
func (f *folder) fileFor(model index.Model) string {
	location, _ := model.Attribute("Location")
	file, part, hasPart := strings.Cut(path.Base(model.Path()), "#")
	if !hasPart || path.Ext(file) == "" { // the "#" is part of the file's name
		file, part = path.Base(model.Path()), ""
	} else {
		part = "#" + part
	}
	stem := strings.TrimSuffix(file, path.Ext(file)) + part
	_, hasNamesake := f.guard.Index.Model(path.Join(location, stem+extension))
	number := 1
	if hasNamesake && path.Base(model.Path()) != stem+extension {
		number++
	}
	dir := f.dir
	for name := range strings.SplitSeq(location, "/") {
		dir = filepath.Join(dir, portable(name))
	}
	for ; ; number++ {
		name := portable(stem)
		if number > 1 {
			name += fmt.Sprint("-", number)
		}
		if file := filepath.Join(dir, name+extension); !f.taken[strings.ToLower(file)] {
			f.taken[strings.ToLower(file)] = true
			return file
		}
	}
}

// maxName leaves room for a number and the extension in the 255 bytes that file systems allow.
const maxName = 230

// portable returns a name that every file system takes, and that stays within its folder.
func portable(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || strings.ContainsRune(`\/:*?"<>|`, r) {
			return '_'
		}
		return r
	}, name)
	if name != "" && !filepath.IsLocal(name) {
		name = "_" + name
	}
	return strings.ToValidUTF8(name[:min(len(name), maxName)], "")
}
