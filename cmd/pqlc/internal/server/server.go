// Package server serves an index over HTTP: a JSON API (docs/api.md), and a page for
// writing queries and looking at models (docs/workbench.md). The one file that it
// writes is the glossary.
package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"time"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// The limits that a zero [Config] stands for.
const (
	DefaultTimeout     = 30 * time.Second
	DefaultConcurrency = 8
)

const (
	// maxBody is room for a query that lists some 30,000 labels.
	maxBody = 1 << 20
	// transferTime is what a client gets to send a request, and to take an answer.
	transferTime = 30 * time.Second
	// followInterval is how long an idle server may keep replaced files mapped.
	followInterval = time.Second
)

// A Config adjusts a server.
type Config struct {
	// Reopen opens the index again once it is stale. It is nil for an index in memory.
	Reopen func() (*index.Index, error)
	// Glossary, if set, is the file that the server follows, and saves decisions to. It need not exist.
	Glossary string
	// Source says in a report where the models came from.
	Source string
	// Rules is a text that the page opens with. It may be empty.
	Rules string
	// Options are the defaults of each query.
	Options runtime.Options
	// Token, if set, must come with each API request. Without it, only requests to a loopback name are answered.
	Token string
	// Timeout bounds a request, with its wait for one of Concurrency turns.
	Timeout     time.Duration
	Concurrency int
	// Log gets a line for each fault that is not the client's. It may be nil.
	Log io.Writer
}

// A Server is the handler of the API and the page.
type Server struct {
	config Config
	log    *log.Logger
	source *source
	turns  chan struct{}
	mux    *http.ServeMux
}

// New returns a server, which takes over the index.
func New(ix *index.Index, config Config) *Server {
	config.Timeout = cmp.Or(config.Timeout, DefaultTimeout)
	s := &Server{
		config: config,
		log:    log.New(cmp.Or(config.Log, io.Discard), "pqlc: ", 0),
		turns:  make(chan struct{}, cmp.Or(config.Concurrency, DefaultConcurrency)),
		mux:    http.NewServeMux(),
	}
	s.source = newSource(ix, config, s.log)
	for path, route := range s.routes() {
		s.mux.Handle(path, s.endpoint(route))
	}
	s.mux.HandleFunc("/api/", func(w http.ResponseWriter, r *http.Request) {
		s.fail(w, r, failf(http.StatusNotFound, "there is no route %q", r.URL.Path))
	})
	s.mux.HandleFunc("/", s.servePage)
	return s
}

func (s *Server) routes() map[string]route {
	return map[string]route{
		"/api/query":          post(s, s.query),
		"/api/export":         {http.MethodPost, s.export},
		"/api/check":          post(s, s.check),
		"/api/complete":       post(s, completions),
		"/api/explain":        post(s, s.explain),
		"/api/why":            post(s, s.why),
		"/api/audit":          post(s, s.audit),
		"/api/counterexample": post(s, s.counterexample),
		"/api/report":         {http.MethodPost, s.report},
		"/api/suggestions":    post(s, s.review),
		"/api/decisions":      {http.MethodPost, s.decide},
		"/api/draw":           post(s, draw),
		"/api/models":         get(s, models),
		"/api/difference":     get(s, difference),
		"/api/changes":        get(s, changes),
		"/api/diff-page":      {http.MethodPost, s.diffPage},
		"/api/nearest":        get(s, nearest),
		"/api/collection":     get(s, s.collection),
		"/api/labels":         get(s, labels),
		"/api/folders":        get(s, folders),
		"/api/left-out":       get(s, leftOut),
		"/api/model":          get(s, model),
		"/api/relation":       get(s, relation),
	}
}

// ServeHTTP answers a request that passes the checks of its Host, Origin and token.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	protect(w.Header())
	if err := s.admit(r); err != nil {
		s.fail(w, r, err)
		return
	}
	s.mux.ServeHTTP(w, r)
}

// Serve answers requests until ctx ends. It then takes no more, and returns once those under way are answered.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler:           s,
		ErrorLog:          s.log,
		MaxHeaderBytes:    64 << 10,
		ReadHeaderTimeout: transferTime / 3,
		ReadTimeout:       transferTime,
		WriteTimeout:      s.config.Timeout + 2*transferTime,
		IdleTimeout:       4 * transferTime,
	}
	stopped := make(chan error, 1)
	go func() { stopped <- server.Serve(listener) }()
	ticker := time.NewTicker(followInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			s.source.acquire().release()
		case err := <-stopped:
			return errors.Join(err, server.Close())
		case <-ctx.Done():
			grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.config.Timeout+transferTime)
			defer cancel()
			if err := server.Shutdown(grace); err != nil {
				return errors.Join(fmt.Errorf("some requests were cut off: %w", err), server.Close())
			}
			return nil
		}
	}
}

// Close closes the index once no request reads it. Later requests fail.
func (s *Server) Close() { s.source.close() }
