// This file lets a model refer to other files, as a call or an imported definition
// does. A key is a name for what can be referred to, such as a process. Reading a
// model tells which keys it defines, and which it needs from other files.
//
// The first pass reads all files, and learns which files define each key. The second
// pass reads again the files that need a key. A stored model keeps the keys that it
// needed, and a hash of the files that defined them. It is read again when that hash
// changes. Its keys include those of the models that it inlines, so a change to a
// distant callee reaches it directly.

package update

import (
	"context"
	"encoding/binary"
	"slices"
	"strings"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// A definer is a file that others may refer to.
type definer struct {
	indexPath, file string
	digest          uint64
	// keys are the keys that its models define. A key repeats if two models define it.
	keys []uint64
	// unseen is set if the file was not looked at, and so may be gone.
	unseen bool
}

// A linker gathers the links of all files, and then resolves keys.
type linker struct {
	mu       sync.Mutex
	definers []*definer
	// calls holds, for each model that has some, the keys that reading it end to end would look for.
	calls [][]uint64

	// byKey is nil until the first pass is over. Its lists are sorted by index path.
	byKey map[uint64][]*definer
}

func (l *linker) define(d definer) {
	if len(d.keys) > 0 {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.definers = append(l.definers, &d)
	}
}

func (l *linker) resolved() bool { return l.byKey != nil }

// resolve ends the first pass. Of two definers that are one file, the first counts.
func (l *linker) resolve() {
	slices.SortStableFunc(l.definers, func(a, b *definer) int { return strings.Compare(a.indexPath, b.indexPath) })
	l.byKey = map[uint64][]*definer{}
	for _, d := range slices.CompactFunc(l.definers, func(a, b *definer) bool { return a.indexPath == b.indexPath && a.file == b.file }) {
		if d.unseen && scan.Gone(d.file) {
			continue
		}
		for _, key := range d.keys {
			if files := l.byKey[key]; len(files) == 0 || files[len(files)-1] != d {
				l.byKey[key] = append(files, d)
			}
		}
	}
}

// maxDefiners bounds the files that are read for one key. Modelling tools give thousands of
// processes one id, and a call needs only two of them to know that it is ambiguous.
const maxDefiners = 16

// find returns the files that define a key. If there are too many, it returns those whose paths sort nearest to the asking file.
func (l *linker) find(key uint64, asking string) []*definer {
	files := l.byKey[key]
	if len(files) <= maxDefiners {
		return files
	}
	at, _ := slices.BinarySearchFunc(files, asking, func(d *definer, path string) int { return strings.Compare(d.indexPath, path) })
	return files[min(max(at-maxDefiners/2, 0), len(files)-maxDefiners):][:maxDefiners]
}

// digest hashes the files that meet a file's needs.
func (l *linker) digest(needs []uint64, asking string) uint64 {
	if len(needs) == 0 {
		return 0
	}
	var text []byte
	for _, key := range needs {
		for _, d := range l.find(key, asking) {
			text = binary.LittleEndian.AppendUint64(append(text, d.indexPath...), d.digest)
		}
		text = append(text, 0)
	}
	return xxhash.Sum64(text)
}

// options returns those for reading a file, with a library once the first pass is over.
func (l *linker) options(settings readSettings, file *scan.File) modelfile.Options {
	options := settings.options()
	if l.resolved() {
		options.Library = library{l, file.IndexPath}
	}
	return options
}

// A library is the other files as one of them sees them.
type library struct {
	linker *linker
	asking string
}

// Find leaves out a file that cannot be read, which reading that file itself reports.
func (l library) Find(key string) (files []modelfile.File) {
	for _, d := range l.linker.find(xxhash.Sum64String(key), l.asking) {
		if c := load(scan.Stat(d.file, d.indexPath), new([]byte), 0); c.err == nil && !c.streamed {
			files = append(files, modelfile.File{Path: d.indexPath, Data: c.data})
		}
	}
	return files
}

func hashKeys(keys []string) (hashes []uint64) {
	for _, key := range keys {
		hashes = append(hashes, xxhash.Sum64String(key))
	}
	return hashes
}

// linksOf returns a model's links as its origin records them.
func (l *linker) linksOf(model *modelfile.Model, file *scan.File) origin.Links {
	links := &model.Links
	needs := hashKeys(links.Needs)
	return origin.Links{
		Defines: hashKeys(links.Defines), Needs: needs, Digest: l.digest(needs, file.IndexPath),
		Calls: hashKeys(links.Calls), Joinable: links.Joinable,
	}
}

// admit notes what a file's models define, in the first pass. It reports false if they must wait for the second.
func (l *linker) admit(file *scan.File, digest uint64, models []modelfile.Model) bool {
	if l.resolved() {
		return true
	}
	var keys []uint64
	needy := false
	for i := range models {
		keys, needy = append(keys, hashKeys(models[i].Links.Defines)...), needy || len(models[i].Links.Needs) > 0
	}
	if len(keys) > 0 {
		l.define(definer{indexPath: file.IndexPath, file: file.Absolute(), digest: digest, keys: keys})
	}
	return !needy
}

// countJoinable counts a model that reading end to end would join with another. If that
// depends on other files, it keeps the model's calls until the keys are resolved.
func (a *analyser) countJoinable(links *origin.Links) {
	if links.Joinable {
		a.record(func(report *Report) { report.Joinable++ })
	} else if len(links.Calls) > 0 {
		a.record(func(*Report) { a.linker.calls = append(a.linker.calls, links.Calls) })
	}
}

// twoPasses calls the function do for each of n files. Where that reports that it is not done, it is
// called again once every key is resolved. In between, the files of other shards are read for their keys.
func (a *analyser) twoPasses(ctx context.Context, n int, otherShards []*scan.File, do func(ctx context.Context, i int, buffer *[]byte) (done bool, err error)) error {
	a.begin(n)
	buffers := make([][]byte, a.Jobs)
	var waiting []int
	try := func(ctx context.Context, worker, i int) error {
		done, err := do(ctx, i, &buffers[worker])
		if done {
			a.advance()
		} else if !a.linker.resolved() {
			a.record(func(*Report) { waiting = append(waiting, i) })
		}
		return err
	}
	if err := a.each(ctx, n, try); err != nil || len(waiting)+len(a.linker.calls) == 0 {
		return err
	}
	if len(waiting) == 0 {
		otherShards = nil
	}
	err := a.each(ctx, len(otherShards), func(_ context.Context, worker, i int) error {
		if c := load(otherShards[i], &buffers[worker], 0); c.err == nil && !c.streamed {
			models, _ := modelfile.Read(otherShards[i].Name, c.data, modelfile.Options{}) // its own shard reports a failure
			a.linker.admit(otherShards[i], c.digest, models)
		}
		return nil
	})
	if err != nil {
		return err
	}
	a.linker.resolve()
	err = a.each(ctx, len(waiting), func(ctx context.Context, worker, i int) error { return try(ctx, worker, waiting[i]) })
	for _, calls := range a.linker.calls {
		if slices.ContainsFunc(calls, a.linker.namesOneModel) {
			a.report.Joinable++
		}
	}
	return err
}

func (l *linker) namesOneModel(key uint64) bool {
	files := l.byKey[key]
	return len(files) == 1 && !slices.Contains(files[0].keys[slices.Index(files[0].keys, key)+1:], key)
}
