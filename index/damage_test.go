package index_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/testdata/draws"
)

func TestOpeningReportsAnyDamageToASmallIndex(t *testing.T) {
	p := shop(t)
	names, err := store.Disk(p.dir).List()
	must(t, err)
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range slices.DeleteFunc(names, func(name string) bool { return name == "pqlc.lock" }) {
		file := filepath.Join(p.dir, name)
		whole, err := os.ReadFile(file)
		must(t, err)
		damaged := [][]byte{{}, whole[:len(whole)-1], append(slices.Clone(whole), 0)}
		for i := range draws.Count(60) {
			flipped := slices.Clone(whole)
			flipped[[]int{i / 3, len(whole) - 1 - i/3, random.IntN(len(whole))}[i%3]] ^= 1 << random.IntN(8)
			damaged = append(damaged, flipped, whole[:random.IntN(len(whole))])
		}
		for _, data := range damaged {
			must(t, os.WriteFile(file, data, 0o666))
			_, err := index.Open(p.dir)
			expectError(t, err, file)
			_, err = index.Verify(p.dir)
			expectError(t, err, file)
		}
		_, err = index.Update(t.Context(), p.dir, []string{p.models}, defaults)
		expectError(t, err, file)

		must(t, os.Remove(file))
		_, err = index.Open(p.dir)
		if name == "pqlc.manifest" {
			expect(t, "no index", errors.Is(err, index.ErrNoIndex), true)
		} else {
			expectError(t, err, file, "missing")
		}
		must(t, os.WriteFile(file, whole, 0o666))
	}
	p.update(defaults, "5 unchanged")
}

func TestNewerVersionIsRefusedAndLeftAlone(t *testing.T) {
	p := shop(t)
	files{"pqlc.manifest": "pqlc-index 99 whatever\n"}.Write(t, p.dir)
	_, err := index.Update(t.Context(), p.dir, []string{p.models}, defaults)
	expectError(t, err, "pqlc.manifest", "format version 99")
	names, err := store.Disk(p.dir).List()
	must(t, err)
	expect(t, "files", len(names), 9)
}

// largeIndex returns an index whose model table is too large to be checksummed on opening.
func largeIndex(t *testing.T) (p project, modelTable string) {
	p = newProject(t, files{
		"a.pnml": pnml("a"), "b.pnml": pnml("b"), "c.pnml": pnml("c"),
		"attributes.csv": "File,Text\nb.pnml," + strings.Repeat("long", 150_000) + "middle" + strings.Repeat("long", 150_000) + "\n",
	})
	p.update(defaults, "3 stored")
	tables, err := filepath.Glob(filepath.Join(p.dir, "*.models.arrow"))
	must(t, err)
	return p, tables[0]
}

func replaceInFile(t *testing.T, file, old, new string) {
	data, err := os.ReadFile(file)
	must(t, err)
	expect(t, "the bytes to damage are there", bytes.Contains(data, []byte(old)), true)
	must(t, os.WriteFile(file, bytes.Replace(data, []byte(old), []byte(new), 1), 0o666))
}

func TestDamagedValueBecomesAnErrorWhenItIsRead(t *testing.T) {
	p, table := largeIndex(t)
	replaceInFile(t, table, "middle", "muddle")
	expect(t, "the models", listing(p.open()), "/a.pnml[a] /b.pnml[b] /c.pnml[c]")
	_, err := index.Dump(p.open())
	if damage, ok := errors.AsType[*index.DamageError](err); !ok || damage.File != table {
		t.Fatalf("got %v, want damage to %s", err, table)
	}
	_, err = index.Update(t.Context(), p.dir, []string{p.models}, defaults)
	expectError(t, err, table)
}

func TestDamageIsNeverCopiedUnderANewChecksum(t *testing.T) {
	p, table := largeIndex(t)
	replaceInFile(t, table, "middle", "muddle")
	p.open()
	_, err := index.Verify(p.dir)
	expectError(t, err, table, "checksum")
	_, err = index.Remove(t.Context(), p.dir, "/a.pnml")
	expectError(t, err, table)
	_, err = index.Move(t.Context(), p.dir, "/", "/all")
	expectError(t, err, table)
	_, err = index.Merge(t.Context(), t.TempDir(), []string{p.dir}, defaults)
	expectError(t, err, table)
	_, err = index.Update(t.Context(), p.dir, []string{p.models}, defaults)
	expectError(t, err, table)
	must(t, index.Reset(t.Context(), p.dir))
	p.update(defaults, "3 stored")
}

func TestFileCutShortWhileMapped(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file shrink")
	}
	p, table := largeIndex(t)
	ix := p.open()
	must(t, os.Truncate(table, 0))
	_, err := index.Dump(ix)
	expectError(t, err, table, "cut short")
}

func TestRecoverLetsOurOwnBugsThrough(t *testing.T) {
	ix := shop(t).open()
	defer func() { expectText(t, fmt.Sprint(recover()), "index out of range") }()
	var err error
	defer ix.Recover(&err)
	ix.Segments()[0].Model(99).Verdict()
}
