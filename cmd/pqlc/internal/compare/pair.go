package compare

// This file decides which model of one collection is a version of which in the other.

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// A Collection is the models at or below one location of an index.
type Collection struct {
	Index    *index.Index
	Location string
	// IsFile says that the models were read from one file, so that their paths have no folders.
	IsFile bool
}

// relative is in NFC, as a checkout on macOS may spell the same name otherwise.
func (c Collection) relative(m *index.Model) string {
	return strings.TrimPrefix(norm.NFC.String(m.Path()), strings.TrimSuffix(norm.NFC.String(c.Location), "/"))
}

// shownPath is a model's path below the collection's location, or its whole path if that location is a file.
func (c Collection) shownPath(m *index.Model) string {
	if below := c.relative(m); strings.HasPrefix(below, "/") {
		return below
	}
	return m.Path()
}

// A Pair is the two versions of a model. One of them may be nil.
type Pair struct {
	// Path is what the model's path has after its collection's location. Where that is a file, it is the whole path.
	Path string
	// OldPath is given for a model that was renamed or moved.
	OldPath  string
	Old, New *index.Model
}

// Match pairs the models of two collections by their paths, and those that are
// left by their ids and labels. The pairs are in path order.
func Match(ctx context.Context, old, new Collection) ([]Pair, error) {
	var pairs []Pair
	known := map[string]int{}
	for model := range old.Index.Models(old.Location) {
		known[old.relative(&model)] = len(pairs)
		pairs = append(pairs, Pair{Path: old.shownPath(&model), Old: &model})
	}
	for model := range new.Index.Models(new.Location) {
		if at, found := known[new.relative(&model)]; found && pairs[at].New == nil {
			pairs[at].Path, pairs[at].New = new.shownPath(&model), &model
		} else {
			pairs = append(pairs, Pair{Path: new.shownPath(&model), New: &model})
		}
	}
	pairs, err := pairRenamed(ctx, pairs)
	slices.SortStableFunc(pairs, func(a, b Pair) int { return strings.Compare(a.Path, b.Path) })
	return pairs, err
}

// A loneModel is one whose path only one collection has.
type loneModel struct {
	pair *Pair
	// name is the last part of the path.
	name        string
	format      string
	ids, labels set
}

const (
	// leastOverlap is the share of their ids, or of their labels, that two versions of a model have in common.
	leastOverlap = 0.7
	// shortestID keeps out ids such as "t12", which unrelated files share. Modelling tools make up longer ones.
	shortestID = 10
	// mostSharers is the number of models beyond which an id, a label or a name is too common to find a model by.
	mostSharers = 32
)

// pairRenamed joins each removed model with the added one that is most like it, if one is like enough.
func pairRenamed(ctx context.Context, pairs []Pair) ([]Pair, error) {
	if !slices.ContainsFunc(pairs, Pair.isAdded) || !slices.ContainsFunc(pairs, Pair.isRemoved) {
		return pairs, nil
	}
	removed, errOld := loneModels(ctx, pairs, Pair.isRemoved)
	added, errNew := loneModels(ctx, pairs, Pair.isAdded)
	if err := cmp.Or(errOld, errNew); err != nil {
		return nil, err
	}
	for _, r := range likelyRenamings(ctx, removed, added) {
		if old, new := r.old.pair, r.new.pair; old.isRemoved() && new.isAdded() {
			new.OldPath, new.Old, *old = old.Path, old.Old, Pair{}
		}
	}
	return slices.DeleteFunc(pairs, func(p Pair) bool { return p == Pair{} }), ctx.Err()
}

func (p Pair) isAdded() bool   { return p.Old == nil && p.New != nil }
func (p Pair) isRemoved() bool { return p.Old != nil && p.New == nil }

func loneModels(ctx context.Context, pairs []Pair, isLone func(Pair) bool) (models []*loneModel, err error) {
	for i, pair := range pairs {
		if !isLone(pair) {
			continue
		}
		model := cmp.Or(pair.Old, pair.New)
		net, err := model.Net()
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		m := &loneModel{pair: &pairs[i], name: path.Base(pair.Path), ids: set{}, labels: set{}}
		m.format, _ = model.Attribute("Format")
		if net != nil {
			m.addContent(net)
		} else if digest, known := model.Digest(); known {
			// A model that could not be translated is known only by its file's content, and its name in that file.
			_, part, _ := strings.Cut(m.name, "#")
			m.ids[strconv.FormatUint(digest, 16)+"#"+part] = true
		}
		models = append(models, m)
	}
	return models, nil
}

// addContent adds a net's labels and ids. A short id counts only within its file, where a pool may have been renamed.
func (m *loneModel) addContent(net *nets.Net) {
	for _, t := range net.Transitions {
		if label := nets.Normalize(t.Label); label != "" {
			m.labels[label] = true
		}
	}
	if net.Diagram == nil {
		return
	}
	file, _, _ := strings.Cut(m.pair.Path, "#")
	for _, node := range net.Diagram.Nodes {
		if len(node.ID) >= shortestID {
			m.ids[node.ID] = true
		} else if node.ID != "" {
			m.ids[file+"#"+node.ID] = true
		}
	}
}

// keys returns the texts by which the model may be found.
func (m *loneModel) keys() []string {
	keys := []string{m.name}
	for _, texts := range []set{m.ids, m.labels} {
		for text := range texts {
			keys = append(keys, text)
		}
	}
	return keys
}

type renaming struct {
	old, new *loneModel
	score    float64
}

// likelyRenamings returns the likeliest first. It scores only the models that share
// an uncommon key, so that renaming a folder of thousands does not cost their square.
func likelyRenamings(ctx context.Context, removed, added []*loneModel) (found []renaming) {
	sharers := map[string][]int{}
	for i, m := range added {
		for _, key := range m.keys() {
			sharers[key] = append(sharers[key], i)
		}
	}
	for _, old := range removed {
		var candidates []int
		for _, key := range old.keys() {
			if len(sharers[key]) <= mostSharers && ctx.Err() == nil {
				candidates = append(candidates, sharers[key]...)
			}
		}
		slices.Sort(candidates)
		for _, i := range slices.Compact(candidates) {
			new := added[i]
			ids, labels := old.ids.overlap(new.ids), old.labels.overlap(new.labels)
			// Editing a model does not change its format, so only a conversion can, and that keeps every label.
			if max(ids, labels) < leastOverlap || old.format != new.format && labels < 1 {
				continue
			}
			score := ids + labels
			if old.name == new.name {
				score += 0.01 // among copies, each keeps its name
			}
			found = append(found, renaming{old, new, score})
		}
	}
	slices.SortStableFunc(found, func(a, b renaming) int { return cmp.Compare(b.score, a.score) })
	return found
}
