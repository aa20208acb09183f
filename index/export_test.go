package index

import (
	"context"
	"fmt"
	"iter"
	"runtime/debug"
	"strings"
	"time"

	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/index/internal/update"
)

// A Target gives the external tests the writes, on any folder and under any limits.
type Target struct {
	Folder store.Folder
	Limits store.Limits
	// Dir is the folder on disk that source files are recorded relative to.
	Dir string
	// ClockOffset is added to the present time.
	ClockOffset time.Duration
}

func (t Target) target() update.Target {
	return update.Target{Folder: t.Folder, Limits: t.Limits, Dir: t.Dir, Clock: func() time.Time { return time.Now().Add(t.ClockOffset) }}
}

// OpenVerified opens an index whose reads need no checks.
func OpenVerified(dir string) (*Index, error) {
	snapshot, err := store.OpenVerified(store.Disk(dir))
	if err != nil {
		return nil, err
	}
	return view(snapshot, dir), nil
}

// AcceptBlocks takes every block of an index for intact, without reading it.
func AcceptBlocks(ix *Index) {
	for _, s := range ix.segments {
		s.data.Accept()
	}
}

// Stamp returns what a model's origin remembers of its file's metadata.
func Stamp(m Model) (uint64, error) {
	origin, err := m.stored().Origin()
	return origin.Stamp, err
}

func (t Target) Open() (*Index, error) { return open(t.target()) }
func (t Target) Reset() error          { return t.target().Reset(context.Background()) }
func (t Target) Compact() error        { return t.target().Compact(context.Background()) }

func (t Target) Update(options Options, paths ...string) (Report, error) {
	return t.target().Update(context.Background(), paths, options)
}

func (t Target) Add(sources iter.Seq[Source]) (Report, error) {
	return t.target().Add(context.Background(), sources, Options{})
}

func (t Target) Merge(options Options, others ...string) (Report, error) {
	return t.target().Merge(context.Background(), others, options)
}

func (t Target) Remove(locations ...string) (int, error) {
	return t.target().Remove(context.Background(), locations)
}

func (t Target) Move(from, to string) (int, error) {
	return t.target().Move(context.Background(), from, to)
}

// Dump returns all that an index says of its models, and nothing of how it holds them.
func Dump(ix *Index) (_ string, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	stats, err := ix.Stats()
	if err != nil {
		return "", err
	}
	var out strings.Builder
	fmt.Fprintln(&out, stats.Models, stats.Verdicts, stats.Labels, ix.AttributeNames(), ix.Folders("/"))
	for m := range ix.Models("/") {
		for _, name := range m.AttributeNames() {
			value, _ := m.Attribute(name)
			fmt.Fprintf(&out, "%s=%s ", name, value)
		}
		net, err := m.Net()
		if err != nil {
			return "", err
		}
		if net != nil {
			fmt.Fprint(&out, net.Transitions, " ")
		}
		fmt.Fprintln(&out, m.Verdict(), m.Reason(), m.Notes(), m.Relations())
	}
	return out.String(), nil
}
