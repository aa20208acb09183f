package flowtest

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A Reader is the Read function of a format.
type Reader func(*xmltree.Document) ([]reading.Model, error)

// A Model is a model that was read, with its diagram as a board if it has a net.
type Model struct {
	reading.Model
	// Budget is that of the analysis in [Model.Check].
	Budget nets.Budget
	board  *board
}

// Read returns the models of a file.
func Read(t testing.TB, read Reader, data []byte) []Model {
	t.Helper()
	return ReadWith(t, func(doc *xmltree.Document, _ reading.Options) ([]reading.Model, error) { return read(doc) }, data, reading.Options{})
}

// ReadWith returns the models of a file, under reading options.
func ReadWith(t testing.TB, read func(*xmltree.Document, reading.Options) ([]reading.Model, error), data []byte, options reading.Options) []Model {
	t.Helper()
	doc, err := xmltree.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	found, err := read(doc, options)
	if err != nil {
		t.Fatal(err)
	}
	models := make([]Model, len(found))
	for i, m := range found {
		models[i].Model = m
		switch {
		case m.Net == nil:
		case m.Net.Notation == nets.EPC:
			models[i].board = chainBoard(m.Net.Diagram)
		default:
			models[i].board = processBoard(doc.Root, m, options)
		}
	}
	return models
}

// ReadOne returns the only model of a file.
func ReadOne(t testing.TB, read Reader, data []byte) Model {
	t.Helper()
	models := Read(t, read, data)
	if len(models) != 1 {
		t.Fatalf("got %d models, want 1", len(models))
	}
	return models[0]
}

// Noted reports whether one of the model's notes holds the text.
func (m Model) Noted(text string) bool { return strings.Contains(strings.Join(m.Notes, "\n"), text) }

// An Outcome is an analysis, and how far the token game could bear it out.
type Outcome struct {
	nets.Analysis
	// Replayed says that the witness leads to its defect in the diagram.
	Replayed bool
	// Listed says that all states of the diagram were listed, and gave the same verdict.
	Listed bool
}

// Check analyses the model and holds the verdict against the token game, which
// lists at most limit states. It reports any difference.
func (m Model) Check(t testing.TB, limit int) Outcome {
	t.Helper()
	if m.Net == nil {
		return Outcome{Analysis: nets.Analysis{Verdict: m.Verdict, Reason: m.Reason}}
	}
	o := Outcome{Analysis: nets.Analyze(t.Context(), m.Net, m.Budget)}
	fail := func(err error) bool {
		t.Helper()
		if err != nil && !errors.Is(err, errTooLarge) {
			t.Errorf("%s: %v\nthe analysis says %v: %s", m.Name, err, o.Verdict, o.Reason)
		}
		return err != nil
	}
	if o.Verdict == nets.Unreadable {
		fail(errors.New("the net is not valid"))
	}
	// Instances that wait for each other lose some sequences, as the note says.
	queues := m.Noted("should two tokens enter at once") || m.board.sharesState
	if !m.board.sharesState && slices.Contains([]nets.Defect{nets.Deadlock, nets.LeftOver, nets.Livelock, nets.Unbounded}, o.Defect) {
		o.Replayed = !fail(m.board.replay(m.Net, o.Analysis, queues, limit))
	}
	sound, err := m.board.compare(m.Net, !queues, limit)
	endless := sound && o.Defect == nets.Dangling && m.board.hasEndlessNode()
	if err == nil && o.Verdict != nets.Undecided && sound != (o.Verdict == nets.Sound) && !endless {
		err = errors.New("the diagram has the other verdict")
	}
	o.Listed = !fail(err)
	return o
}

// AssertSound wants a small model to be sound, by the token game too, with the note and the facts.
func (m Model) AssertSound(t testing.TB, note string, facts ...Fact) {
	t.Helper()
	const states = 2000
	o := m.Check(t, states)
	if o.Verdict != nets.Sound || !o.Listed {
		t.Fatalf("%v: %s (all states listed: %t)", o.Verdict, o.Reason, o.Listed)
	}
	Assert(t, m.Net, o.Relations, facts...)
	if !m.Noted(note) {
		t.Errorf("the notes %q lack %q", m.Notes, note)
	}
}

// maxPackageDepth is how far a package may be below the root of the module.
const maxPackageDepth = 6

// Collection returns the files of a public collection that have the extension,
// by their paths in it. It skips the test where the collections are absent.
func Collection(t testing.TB, folder, extension string) map[string][]byte {
	t.Helper()
	module := "."
	for range maxPackageDepth {
		if _, err := os.Stat(filepath.Join(module, "go.mod")); err != nil {
			module = filepath.Join(module, "..")
		}
	}
	root := filepath.Join(module, "..", "shared", "models", folder)
	if _, err := os.Stat(root); err != nil {
		t.Skipf("the public models are not beside the repository: %v", err)
	}
	files, tree := map[string][]byte{}, os.DirFS(root)
	err := fs.WalkDir(tree, ".", func(path string, _ fs.DirEntry, err error) error {
		if err == nil && strings.HasSuffix(path, extension) {
			files[path], err = fs.ReadFile(tree, path)
		}
		return err
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("found %d files in %s: %v", len(files), root, err)
	}
	return files
}

// Validate checks that whatever the file, each model is a valid net or a refusal with a reason.
func Validate(t *testing.T, read Reader, data []byte) {
	doc, err := xmltree.Parse(data)
	if err != nil {
		return
	}
	models, _ := read(doc)
	for _, m := range models {
		if m.Net == nil && (m.Verdict == nets.Sound || m.Reason == "") {
			t.Errorf("refused as %v, with the reason %q", m.Verdict, m.Reason)
		}
		if m.Net != nil && m.Net.Validate() != nil {
			t.Error(m.Net.Validate())
		}
	}
}
