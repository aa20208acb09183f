package server

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"unicode/utf8"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/layout"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// A failure is an error as the API reports it.
type failure struct {
	status   int
	Message  string    `json:"error"`
	Hint     string    `json:"hint,omitempty"`
	Position *position `json:"position,omitempty"`
	// More are the further faults of a query.
	More []*failure `json:"more,omitempty"`
}

// A position is a place in a query. Line and Column count from one, Start and End in characters from zero.
type position struct {
	Line   int `json:"line"`
	Column int `json:"column"`
	Start  int `json:"start"`
	End    int `json:"end"`
}

func (f *failure) Error() string { return f.Message }

func failf(status int, format string, args ...any) *failure {
	return &failure{status: status, Message: fmt.Sprintf(format, args...)}
}

func badRequest(format string, args ...any) *failure {
	return failf(http.StatusBadRequest, format, args...)
}

// inQuery reports an error of compiling or binding a text. All but damage,
// a spent budget and the end of the context are faults of the text.
func inQuery(ctx context.Context, text string, err error) error {
	if _, damaged := errors.AsType[*index.DamageError](err); damaged || ctx.Err() != nil || errors.Is(err, nets.ErrBudget) {
		return err
	}
	var all []*failure
	for _, fault := range faultsOf(err) {
		f := badRequest("%s", fault.Message)
		f.Hint = fault.Hint
		if int(fault.Span.End) <= len(text) {
			start := utf8.RuneCountInString(text[:fault.Span.Start])
			f.Position = &position{fault.Line, fault.Column, start, start + utf8.RuneCountInString(text[fault.Span.Start:fault.Span.End])}
		}
		all = append(all, f)
	}
	if len(all) == 0 {
		return badRequest("%v", err)
	}
	all[0].More = all[1:]
	return all[0]
}

func faultsOf(err error) (faults []*grammar.Error) {
	switch err := err.(type) {
	case *grammar.Error:
		return err.All()
	case interface{ Unwrap() []error }:
		for _, err := range err.Unwrap() {
			faults = append(faults, faultsOf(err)...)
		}
	}
	return faults
}

func (s *Server) fail(w http.ResponseWriter, r *http.Request, err error) {
	f, ok := errors.AsType[*failure](err)
	switch {
	case ok:
	case errors.Is(err, nets.ErrBudget), errors.Is(err, layout.ErrTooLarge), errors.Is(err, runtime.ErrLimit):
		f = failf(http.StatusUnprocessableEntity, "%v", err)
	default:
		s.log.Printf("%s %s: %v", r.Method, r.URL.EscapedPath(), err)
		f = failf(http.StatusInternalServerError, "%v", err)
	}
	switch f.status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	case http.StatusServiceUnavailable:
		w.Header().Set("Retry-After", "1")
	}
	writeJSON(w, f.status, f) // a failure always encodes
}
