package server

import (
	"context"
	"log"
	"sync"
	"sync/atomic"

	"github.com/pqlc/pqlc/index"
)

// A snapshot is one state of the index. It is closed when its last holder releases it.
type snapshot struct {
	*index.Index
	// revision counts the states that the server has seen.
	revision int
	holders  atomic.Int32
	log      *log.Logger
}

// release gives up a hold. A nil snapshot has none.
func (s *snapshot) release() {
	if s == nil || s.holders.Add(-1) > 0 {
		return
	}
	if err := s.Close(); err != nil {
		s.log.Printf("closing a replaced index: %v", err)
	}
}

// A source hands out the newest snapshot. It holds that one itself, to keep it open between requests.
type source struct {
	reopen   func() (*index.Index, error)
	glossary *glossaryFile
	log      *log.Logger

	mu      sync.Mutex
	current *snapshot
	// failure says why the last refresh failed, if it did. It is kept so that it is logged once.
	failure string
}

func newSource(ix *index.Index, config Config, log *log.Logger) *source {
	s := &source{reopen: config.Reopen, log: log}
	if config.Glossary != "" {
		s.glossary = &glossaryFile{path: config.Glossary}
	}
	s.install(ix, 1)
	return s
}

func (s *source) install(ix *index.Index, revision int) {
	s.current = &snapshot{Index: ix, revision: revision, log: s.log}
	s.current.holders.Store(1)
}

// acquire returns a held snapshot that has every update and decision made before the
// call, or the last good one if the index or the glossary cannot be read. It is nil after close.
func (s *source) acquire() *snapshot {
	// This comes first: a refresh marks the file as read before it installs its snapshot, and hold waits for that.
	glossaryChanged := s.glossary.changed()
	held := s.hold()
	if held == nil || !glossaryChanged && !s.isStale(held) {
		return held
	}
	held.release()
	s.refresh()
	return s.hold()
}

func (s *source) hold() *snapshot {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.current != nil {
		s.current.holders.Add(1)
	}
	return s.current
}

func (s *source) isStale(ix *snapshot) bool { return s.reopen != nil && ix.Stale() }

func (s *source) refresh() {
	s.mu.Lock()
	defer s.mu.Unlock()
	old := s.current
	var ix *index.Index
	var err error
	switch {
	case old == nil:
		return
	case s.isStale(old):
		ix, err = s.reopen()
	case s.glossary.changed():
		ix, err = s.reworded(old)
	default: // another request was quicker
		return
	}
	if err != nil {
		if err.Error() != s.failure {
			s.log.Printf("still serving the index as it was, since it cannot be opened again: %v", err)
		}
		s.failure = err.Error()
		return
	}
	s.failure = ""
	if ix != nil {
		s.install(ix, old.revision+1)
		old.release()
	}
}

// reworded returns a snapshot's index under the decisions that the glossary's file now has, or nil if it is under them already.
func (s *source) reworded(old *snapshot) (*index.Index, error) {
	g, err := s.glossary.read()
	if err != nil || g.Equal(old.Glossary()) {
		return nil, err
	}
	// No request's time limit applies, since every later request needs the result.
	ix, _, err := old.WithGlossary(context.Background(), g, index.Options{})
	return ix, err
}

func (s *source) lastFailure() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.failure
}

func (s *source) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.current.release()
	s.current = nil
}
