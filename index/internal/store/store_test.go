package store

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/pqlc/pqlc/index/internal/segment"
)

// commit deletes the first models of the first segment, and adds new ones.
func commit(t testing.TB, folder Folder, limits Limits, deleted, added int) {
	t.Helper()
	tx, err := Begin(t.Context(), folder, Create, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer tx.Close()
	tx.Limits = limits
	for model := range deleted {
		tx.Delete(tx.Base.Segments[0], model)
	}
	for i := range added {
		row := &segment.Row{Path: fmt.Sprintf("/%d/%d", tx.Base.Generation, i), Net: make([]byte, 1000)}
		row.AttributeNames, row.AttributeValues = []string{"Team"}, []string{"Sales"}
		err = errors.Join(err, tx.Add(row))
	}
	if err := errors.Join(err, tx.Commit(false)); err != nil {
		t.Fatal(err)
	}
}

func TestSegmentsAfterCommits(t *testing.T) {
	byModels := Limits{BatchModels: 70, BatchBytes: 1 << 30, SegmentModels: 200, TableBytes: 1 << 30, SmallModels: 20}
	byBytes := Limits{BatchModels: 1000, BatchBytes: 40_000, SegmentModels: 1000, TableBytes: 100_000, SmallModels: 20}
	type step struct{ deleted, added int }
	for _, c := range []struct {
		name   string
		limits Limits
		steps  []step
		// want has the live and the stored models of each segment.
		want string
	}{
		{"batches become one segment", byModels, []step{{0, 199}}, "[199/199]"},
		{"a build is cut at the limit", byModels, []step{{0, 450}}, "[200/200 200/200 50/50]"},
		{"a small segment is rewritten", byModels, []step{{0, 20}, {1, 0}}, "[19/19]"},
		{"the tail is rewritten", byModels, []step{{0, 160}, {0, 2}, {0, 3}}, "[160/160 5/5]"},
		{"a long tail is folded", byModels, []step{{0, 160}, {0, 2}, {0, 4}}, "[166/166]"},
		{"a few deletions stay", byModels, []step{{0, 160}, {20, 0}}, "[140/160]"},
		{"many deletions are dropped", byModels, []step{{0, 160}, {21, 0}}, "[139/139]"},
		{"a full segment stays", byModels, []step{{0, 200}, {0, 70}, {0, 1}}, "[200/200 70/70 1/1]"},
		{"an emptied segment goes", byModels, []step{{0, 210}, {200, 0}}, "[10/10]"},
		{"a build is cut by size", byBytes, []step{{0, 120}}, "[80/80 40/40]"},
	} {
		folder := new(Memory)
		for _, s := range c.steps {
			commit(t, folder, c.limits, s.deleted, s.added)
		}
		snapshot, err := OpenVerified(folder)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, s := range snapshot.Segments {
			got = append(got, fmt.Sprint(s.Live(), "/", s.Data.Len()))
			if s.largestTable() > c.limits.TableBytes {
				t.Errorf("%s: a table has %d bytes", c.name, s.largestTable())
			}
		}
		if fmt.Sprint(got) != c.want {
			t.Errorf("%s: got %v, want %s", c.name, got, c.want)
		}
	}
}

// manifestSwap is a folder with another manifest.
type manifestSwap struct {
	Folder
	manifest []byte
}

func (m manifestSwap) Read(string) ([]byte, error) { return m.manifest, nil }

// FuzzManifest seals each input, so that it gets past the checksum, and
// checks that what opens is consistent with the segments.
func FuzzManifest(f *testing.F) {
	folder, limits := new(Memory), DefaultLimits
	limits.SmallModels = 1
	commit(f, folder, limits, 0, 40)
	commit(f, folder, limits, 2, 1)
	whole, _ := folder.Read(manifestName)
	m, err := decodeManifest(whole)
	if err != nil {
		f.Fatal(err)
	}
	_, body, _ := bytes.Cut(whole, []byte("\n"))
	f.Add(body, []byte(nil))
	f.Add([]byte(`{"segments":[{"id":"../../0123456789"}]}`), m.Segments[0].Deleted)
	f.Add([]byte(`{"segments":[null]}`), []byte{0x3b, 0x30, 0, 0, 1, 0, 0, 1, 0, 1, 0, 0, 0, 1, 0})

	f.Fuzz(func(t *testing.T, body, deleted []byte) {
		withDeletions := manifest{Segments: slices.Clone(m.Segments)}
		withDeletions.Segments[0].Deleted = deleted
		encoded, _ := withDeletions.encode()
		for _, data := range [][]byte{body, withHeader(body), encoded} {
			snapshot, err := Open(manifestSwap{folder, data})
			if err != nil {
				continue
			}
			for _, s := range snapshot.Segments {
				live := 0
				for range InPathOrder([]Span{{s, segment.Range{End: s.Data.Len()}}}) {
					live++
				}
				for deleted := s.Deleted.Iterator(); deleted.HasNext(); {
					s.Data.Path(int(deleted.Next()))
				}
				if summary := s.Summary(); live != s.Live() || !summary.addsUpTo(live) {
					t.Fatalf("%d live models, but Live is %d and the summary %v", live, s.Live(), summary)
				}
			}
		}
	})
}

// overtaken is a folder in which a writer commits just before a reader maps its first file.
type overtaken struct {
	Folder
	commit func()
}

func (o *overtaken) Map(name string) (Mapping, error) {
	if commit := o.commit; commit != nil {
		o.commit = nil
		commit()
	}
	return o.Folder.Map(name)
}

func TestReaderThatIsOvertakenOpensTheNewCommit(t *testing.T) {
	folder := Disk(t.TempDir())
	commit(t, folder, DefaultLimits, 0, 1)
	snapshot, err := Open(&overtaken{folder, func() { commit(t, folder, DefaultLimits, 0, 1) }})
	if err != nil {
		t.Fatal(err)
	}
	defer snapshot.Close()
	if snapshot.Generation != 2 {
		t.Errorf("opened generation %d", snapshot.Generation)
	}
}

func TestBusyFileIsTriedAgain(t *testing.T) {
	busy, other := errors.New("busy"), errors.New("other")
	for _, last := range []error{nil, other} {
		results := []error{busy, busy, last, busy}
		err := retry(func(err error) bool { return err == busy }, func() (err error) {
			err, results = results[0], results[1:]
			return err
		})
		if err != last || len(results) != 1 {
			t.Errorf("got %v after %d tries, want %v after 3", err, 4-len(results), last)
		}
	}
}
