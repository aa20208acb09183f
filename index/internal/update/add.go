package update

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"path"
	"runtime/debug"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/sync/errgroup"

	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// A Source is a model that has no file.
type Source struct {
	// Path is the model's path below [Options.Into].
	Path string
	// Net must not change once the source is handed over.
	Net *nets.Net
	// Attributes may include ID and Name, but no other standard attribute.
	Attributes []modelfile.Attribute
}

// sourceFormat is the Format attribute of a model without a file.
const sourceFormat = "net"

// Add stores nets that have no files.
func (t Target) Add(ctx context.Context, sources iter.Seq[Source], options Options) (Report, error) {
	a, err := newAnalyser(options)
	if err != nil {
		return Report{}, err
	}
	queue := new(sourceQueue)
	next, stop := iter.Pull(sources)
	defer stop()
	queue.next = next
	err = t.write(ctx, store.Create, &a.Options, func(c *change) error {
		a.Into = c.before.StoredSpelling(a.Into)
		return a.underGlossary(ctx, c, func() error {
			a.begin(0)
			workers, ctx := errgroup.WithContext(ctx)
			for range a.Jobs {
				workers.Go(func() error { return a.addAll(ctx, c, queue) })
			}
			return workers.Wait()
		})
	})
	if err != nil {
		return Report{}, err
	}
	return a.finish(), nil
}

// A sourceQueue shares a sequence among workers.
type sourceQueue struct {
	mu   sync.Mutex
	next func() (Source, bool)
}

// sourcesPerTake spreads the cost of waiting for the queue.
const sourcesPerTake = 32

func (q *sourceQueue) take(sources []Source) []Source {
	q.mu.Lock()
	defer q.mu.Unlock()
	for sources = sources[:0]; len(sources) < sourcesPerTake; {
		source, ok := q.next()
		if !ok {
			break
		}
		sources = append(sources, source)
	}
	return sources
}

func (a *analyser) addAll(ctx context.Context, c *change, queue *sourceQueue) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer c.before.Recover(&err)
	for sources := queue.take(nil); len(sources) > 0; sources = queue.take(sources) {
		for i := range sources {
			if err := a.addOne(ctx, c, &sources[i]); err != nil {
				return err
			}
			a.advance()
		}
	}
	return nil
}

func (a *analyser) addOne(ctx context.Context, c *change, source *Source) error {
	if err := source.check(); err != nil {
		return fmt.Errorf("source %q: %w", source.Path, err)
	}
	at := path.Join(a.Into, store.CleanLocation(source.Path))
	if stored, taken := c.before.ModelAt(at); taken {
		if len(stored.Segment.Data.Origin(stored.Number)) > 0 {
			return c.conflict(stored, "a new net")
		}
		c.remove(stored)
	}
	_, part, _ := strings.Cut(path.Base(at), "#")
	model := &modelfile.Model{Part: part, Format: sourceFormat, Net: source.Net}
	analysis, err := a.analyse(ctx, model)
	if err != nil {
		return err
	}
	row := newRow(at, model, &analysis)
	row.AttributeNames, row.AttributeValues = splitAttributes(source.Attributes)
	a.record(func(report *Report) {
		report.addStored(Finding{Path: at, Verdict: row.Verdict, Reason: row.Reason, Notes: row.Notes})
	})
	return c.Add(row)
}

func (s *Source) check() error {
	switch {
	case s.Net == nil:
		return errors.New("it has no net")
	case store.CleanLocation(s.Path) == "/" || !utf8.ValidString(s.Path):
		return errors.New("its path is empty or is not UTF-8")
	}
	for _, attribute := range s.Attributes {
		if isReserved(attribute.Name) {
			return fmt.Errorf("the standard attribute %s cannot be set", attribute.Name)
		}
		if attribute.Name == "" || !utf8.ValidString(attribute.Name) || !utf8.ValidString(attribute.Value) {
			return fmt.Errorf("the attribute %q has no name or is not UTF-8", attribute.Name)
		}
	}
	return nil
}
