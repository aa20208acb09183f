package index_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/store"
)

// A ledger is a folder of the index whose models are always written together:
// after its nth write it has the models 0 to n-1, and each has the label n.
type ledger struct{ dir, name string }

func (l ledger) read(ix *index.Index) (writes int, err error) {
	var labels []string
	for m := range ix.Models(l.name) {
		labels = append(labels, m.Relations().Labels...)
	}
	for _, label := range labels {
		if label != fmt.Sprint(len(labels)) {
			return 0, fmt.Errorf("%s is torn: its models have the labels %v", l.name, labels)
		}
	}
	return len(labels), nil
}

func (l ledger) write(ctx context.Context, n int) error {
	models := map[string][]string{}
	for i := range n {
		models[fmt.Sprint(l.name, "/", i)] = []string{fmt.Sprint(n)}
	}
	_, err := index.Add(ctx, l.dir, choicesOf(models), index.Options{Jobs: 1})
	return err
}

const victimVariable = "PQLC_TEST_VICTIM"

// TestVictim is the process that TestKilledWriters kills. It prints the number of each write once that is done.
func TestVictim(t *testing.T) {
	l := ledger{os.Getenv(victimVariable), "/ledger"}
	if l.dir == "" {
		t.Skip("runs only as a child of TestKilledWriters")
	}
	ix, err := index.Open(l.dir)
	must(t, err)
	n, err := l.read(ix)
	must(t, errors.Join(err, ix.Close()))
	for fmt.Println(n); ; fmt.Println(n) {
		n++
		must(t, l.write(t.Context(), n))
	}
}

func TestKilledWriters(t *testing.T) {
	l := ledger{t.TempDir(), "/ledger"}
	start := time.Now()
	must(t, l.write(t.Context(), 1))
	oneWrite := time.Since(start)
	random := rand.New(rand.NewPCG(5, 5))
	for range 25 {
		victim := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestVictim$")
		victim.Env = append(os.Environ(), victimVariable+"="+l.dir)
		pipe, err := victim.StdoutPipe()
		must(t, errors.Join(err, victim.Start()))
		lines := bufio.NewScanner(pipe)
		lines.Scan()
		time.Sleep(time.Duration(random.Int64N(int64(3 * oneWrite))))
		must(t, victim.Process.Kill())
		acknowledged := lines.Text()
		for lines.Scan() {
			acknowledged = lines.Text()
		}
		expectError(t, victim.Wait())

		_, err = index.Verify(l.dir)
		must(t, err)
		ix, err := index.Open(l.dir)
		must(t, err)
		n, err := l.read(ix)
		must(t, errors.Join(err, ix.Close()))
		if acknowledged != fmt.Sprint(n) && acknowledged != fmt.Sprint(n-1) {
			t.Fatalf("the victim last said %q, and the index has %d writes", acknowledged, n)
		}
	}
	must(t, index.Compact(t.Context(), l.dir))
	expectNoLeftovers(t, store.Disk(l.dir))
}

func TestTwoWritersWithReaders(t *testing.T) {
	const writes = 15
	dir := t.TempDir()
	ledgers := []ledger{{dir, "/left"}, {dir, "/right"}}
	var writers, readers errgroup.Group
	created := make(chan struct{})
	markCreated := sync.OnceFunc(func() { close(created) })
	for _, l := range ledgers {
		writers.Go(func() error {
			defer markCreated()
			for n := 1; n <= writes; n++ {
				if err := errors.Join(l.write(t.Context(), n), index.Compact(t.Context(), dir)); err != nil {
					return err
				}
				markCreated()
			}
			return nil
		})
	}
	<-created
	writing, done := context.WithCancel(t.Context())
	for _, l := range ledgers {
		readers.Go(func() error { return l.follow(writing) })
	}
	err := writers.Wait()
	done()
	must(t, errors.Join(err, readers.Wait()))

	ix := project{T: t, dir: dir}.open()
	for _, l := range ledgers {
		n, err := l.read(ix)
		must(t, err)
		expect(t, l.name, n, writes)
	}
	expectNoLeftovers(t, store.Disk(dir))
}

// follow checks that each snapshot is whole, is no older than the one before, and outlives its files.
func (l ledger) follow(ctx context.Context) error {
	first, err := index.Open(l.dir)
	if err != nil {
		return err
	}
	defer first.Close()
	original := listing(first)
	for latest := 0; ctx.Err() == nil; time.Sleep(200 * time.Microsecond) {
		ix, err := index.Open(l.dir)
		if err != nil {
			return err
		}
		n, err := l.read(ix)
		if err = errors.Join(err, ix.Close()); err != nil || n < latest {
			return fmt.Errorf("write %d after write %d: %v", n, latest, err)
		}
		latest = n
	}
	if listing(first) != original {
		return errors.New("an open index has changed")
	}
	return nil
}

func TestWaitingWriterSaysSoAndCanBeCancelled(t *testing.T) {
	p := shop(t)
	lock, err := store.Disk(p.dir).Lock(t.Context(), nil)
	must(t, err)
	defer lock.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var stages strings.Builder
	_, err = index.Update(ctx, p.dir, []string{p.models}, index.Options{Progress: func(progress index.Progress) {
		fmt.Fprint(&stages, progress.Stage == index.Waiting)
		cancel()
	}})
	expect(t, "cancelled", errors.Is(err, context.Canceled), true)
	expect(t, "waiting", stages.String(), "true")
}
