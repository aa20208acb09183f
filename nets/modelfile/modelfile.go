// Package modelfile reads the process models in a file, whatever its format,
// as Petri nets, and writes nets for other tools.
//
// A file is parsed into a tree of elements, its root picks the reader, and the
// reader translates each model exactly or refuses it by name. The readers are
// the packages below internal, one a format. Reading takes time linear in the
// size of the file, but for OR-joins, each of which searches its diagram once.
package modelfile

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// MaxFileSize is the size in bytes of the largest file that is read.
const MaxFileSize = xmltree.MaxSize

// ErrNotModel says that a file is something else, to be passed over.
var ErrNotModel = errors.New("not a process model")

// Options adjust how models are read.
type Options struct {
	// Silent, if set, hides each label in which it finds a match.
	Silent *regexp.Regexp
	// EndToEnd inlines the calls and hierarchy links that name exactly one
	// model, and makes one model of the pools that message flows or signals connect.
	EndToEnd bool
	// Completed makes an activity's label mark its normal completion, not its start.
	Completed bool
	// ActivitiesOnly makes events silent.
	ActivitiesOnly bool
	// StableData makes a variable keep its value from one condition to the next,
	// unless a node may write it or a loop comes back to a condition.
	StableData bool
	// References keeps each model's calls, messages and signals for a [ReferenceCheck].
	References bool
	// Library, if set, is where calls and imported definitions are looked for
	// outside the file.
	Library Library
}

func (o *Options) forReader() reading.Options {
	return reading.Options{EndToEnd: o.EndToEnd, Completed: o.Completed, StableData: o.StableData, Find: finder(o.Library)}
}

// A Model is one net, process or chain of a file.
type Model struct {
	// Part is empty for a file's only model. Otherwise it is the model's name
	// or id, unique in the file and fit to follow "#" in a path.
	Part string
	// Name is the name that the file gives the model, if any.
	Name string
	// Format is "pnml", "bpmn", "epml", "aml", "ptml" or "signavio", or one that is [Unread].
	Format string
	// Net is nil if the model is refused. Verdict and Reason then say why.
	Net     *nets.Net
	Verdict nets.Verdict
	Reason  string
	// Notes are warnings, and simplifications that the translation made.
	Notes []string
	// Attributes are what an archive or a table says of the model.
	Attributes []Attribute
	// Labels are the names of a refused model's steps, as far as they could be read.
	Labels []string
	// Links say what the model has to do with other models and files.
	Links Links

	references modelReferences
}

// Read returns the models of a file, of which there is at least one. They
// share no memory with data. The error is [ErrNotModel] if neither the content
// nor the name suggests a model; any other means that the file is unreadable,
// and gives the place and the cause, for the caller to put after the name.
func Read(name string, data []byte, options Options) ([]Model, error) {
	if IsContainer(name, data) {
		return readContainer(name, data, options)
	}
	return readFile(parse, name, data, options)
}

func readFile(parse func(name string, data []byte) (*source, error), name string, data []byte, options Options) ([]Model, error) {
	s, err := parse(name, data)
	if err != nil {
		return nil, err
	}
	defer s.document.Release()
	s.parseAgain = sync.OnceValue(func() parser {
		kept := bytes.Clone(data)
		return func() (*source, error) { return parse(name, kept) }
	})
	return s.models(options)
}

// models translates the models of a parsed file.
func (s *source) models(options Options) ([]Model, error) {
	found, err := s.format.read(s.document, options.forReader())
	if err != nil {
		return nil, errors.New(strings.Clone(err.Error()))
	}
	models := s.finish(found, options)
	if options.References {
		s.addReferences(found, models)
	}
	return models, nil
}

// finish gives translated models their parts, hides the labels that the
// options name, and makes the models independent of the file's bytes.
func (s *source) finish(found []reading.Model, options Options) []Model {
	if len(found) == 0 {
		found = []reading.Model{{Verdict: nets.Unsound, Reason: "the model is empty"}}
	}
	models := make([]Model, len(found))
	links, parts := s.links(found, options)
	for i, part := range parts {
		m := &found[i]
		models[i] = Model{
			Part: part, Name: m.Name, Format: s.format.name, Net: m.Net, Verdict: m.Verdict, Reason: m.Reason,
			Notes: slices.Concat(s.document.Warnings, m.Notes), Labels: m.Labels, Links: links[i],
		}
		if m.Net != nil {
			hideLabels(m.Net, options)
			models[i].Notes = append(models[i].Notes, labelNotes(m.Net)...)
		}
		models[i].detach()
	}
	return models
}
