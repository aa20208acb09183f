package server

import (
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

// A source hands out the newest snapshot, and is itself a holder of it.
type source struct {
	reopen func() (*index.Index, error)
	log    *log.Logger

	mu      sync.Mutex
	current *snapshot
	// failure is the last error of reopen, kept so that it is logged once.
	failure string
}

func newSource(ix *index.Index, reopen func() (*index.Index, error), log *log.Logger) *source {
	s := &source{reopen: reopen, log: log}
	s.install(ix, 1)
	return s
}

func (s *source) install(ix *index.Index, revision int) {
	s.current = &snapshot{Index: ix, revision: revision, log: s.log}
	s.current.holders.Store(1)
}

// acquire returns a held snapshot that has every update committed before the
// call, or the last good one if the index cannot be opened. It is nil after close.
func (s *source) acquire() *snapshot {
	held := s.hold()
	if held == nil || s.reopen == nil || !held.Stale() {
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

func (s *source) refresh() {
	s.mu.Lock()
	defer s.mu.Unlock()
	old := s.current
	if old == nil || !old.Stale() { // another request was quicker
		return
	}
	ix, err := s.reopen()
	if err != nil {
		if err.Error() != s.failure {
			s.log.Printf("still serving the index as it was, since it cannot be opened again: %v", err)
		}
		s.failure = err.Error()
		return
	}
	s.failure = ""
	s.install(ix, old.revision+1)
	old.release()
}

func (s *source) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.current.release()
	s.current = nil
}
