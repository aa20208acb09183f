package update

import (
	"cmp"
	"context"
	"errors"
	"runtime/debug"
	"slices"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/index/internal/store"
)

// A Status says how the files differ from what an index has of them. Its lists are sorted.
type Status struct {
	// Changed are the models whose files or attributes have changed, and Gone those whose files no longer exist.
	Changed, Gone []string
	// New are the paths that the model files would get which are in an indexed folder and not in the index.
	New []string
	// Outdated are the other models that an earlier release read, or that were read with other options than the index has.
	Outdated []string
	// Glossary is the file of the index's glossary, if it now holds other decisions, cannot be read or is gone.
	Glossary string
}

// Current reports whether the index agrees with the files.
func (s *Status) Current() bool {
	return len(s.Changed)+len(s.Gone)+len(s.New) == 0 && s.Glossary == ""
}

// Compare finds the status of an index, whose files the sources find.
func Compare(ctx context.Context, ix *store.Snapshot, sources origin.Sources) (_ Status, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	stored, err := storedFiles(ix, &sources, func(store.Model) bool { return ctx.Err() != nil }, nil)
	if err != nil {
		return Status{}, err
	}
	a, err := newAnalyser(Options{})
	if err != nil {
		return Status{}, err
	}
	c := comparison{analyser: a, index: ix, tables: map[*scan.Folder]*attributeTable{}}
	files, err := c.findFiles(ctx, &sources, stored)
	if err != nil {
		return Status{}, err
	}
	buffers := make([][]byte, a.Jobs)
	err = a.each(ctx, len(files), func(ctx context.Context, worker, i int) (err error) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer ix.Recover(&err)
		if i < len(stored) {
			c.compare(files[i], stored[i].models, &buffers[worker])
		} else if c.holdsModels(ctx, files[i]) {
			c.add(&c.status.New, files[i].IndexPath)
		}
		return nil
	})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return Status{}, err
	}
	for _, list := range []*[]string{&c.status.Changed, &c.status.Gone, &c.status.New, &c.status.Outdated} {
		slices.Sort(*list)
		*list = slices.Compact(*list)
	}
	return c.status, nil
}

// A comparison makes a status.
type comparison struct {
	*analyser
	index  *store.Snapshot
	tables map[*scan.Folder]*attributeTable
	status Status
}

func (c *comparison) add(list *[]string, path string) {
	c.record(func(*Report) { *list = append(*list, path) })
}

var errOmitted = errors.New("indexing its folder no longer reads it")

// findFiles returns each of the stored files in their order, and then the other files of the index's roots.
func (c *comparison) findFiles(ctx context.Context, sources *origin.Sources, stored []storedFile) ([]*scan.File, error) {
	numbers := make(map[fileKey]int, len(stored))
	for i := range stored {
		numbers[stored[i].fileKey] = i
	}
	files := make([]*scan.File, len(stored))
	var trees []*scan.Tree
	for _, root := range c.index.Settings.Roots {
		folder := sources.Absolute(root.Source)
		if !scan.IsFolder(folder) {
			continue
		}
		c.Into, c.Shard, c.Shards = root.Into, root.Shard, root.Shards
		tree, err := c.walk(ctx, []string{folder})
		if err != nil {
			return nil, err
		}
		trees = append(trees, tree)
		own, _ := c.splitShard(tree.Files)
		for _, file := range own {
			if i, known := numbers[fileKey{file.Absolute(), file.IndexPath}]; known {
				files[i] = file
			} else {
				files = append(files, file)
			}
		}
	}
	folders := map[[2]string]*scan.Folder{}
	for i := 0; i < len(stored) && ctx.Err() == nil; i++ {
		if files[i] == nil {
			files[i] = stored[i].stat(folders)
			if slices.ContainsFunc(trees, func(t *scan.Tree) bool { return t.Omits(stored[i].absolute, stored[i].indexPath) }) {
				files[i].Err = errOmitted
			}
		}
		if _, known := c.tables[files[i].Folder]; !known {
			c.tables[files[i].Folder] = c.readAttributes(files[i].Folder.Attributes)
		}
	}
	return files, ctx.Err()
}

func (c *comparison) compare(file *scan.File, models []storedModel, buffer *[]byte) {
	was := &models[0].origin
	gone, seed := file.Err == errOmitted || file.Err != nil && scan.Gone(file.Path()), was.Settings.Seed()
	digest := was.Digest
	if !gone && (file.Err != nil || file.Stamp(seed) != was.Stamp) {
		digest, gone = load(file, buffer, seed).digest, scan.Gone(file.Path())
	}
	for i := range models {
		switch m := &models[i]; {
		case gone:
			c.add(&c.status.Gone, m.Path())
		case m.origin.Digest != digest || !slices.Equal(ownAttributes(m.Model), c.tables[file.Folder].lookup(file.Name, m.Part(), m.origin.Attributes, m)):
			c.add(&c.status.Changed, m.Path())
		case m.origin.Settings.Revision != analysisRevision || Reading(m.origin.Settings.Reading) != Reading(c.index.Settings.Reading):
			c.add(&c.status.Outdated, m.Path())
		}
	}
}
