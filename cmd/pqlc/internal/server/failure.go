package server

import (
	"errors"
	"fmt"
	"net/http"
	"unicode/utf8"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/layout"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/nets"
)

// A failure is an error as the API reports it.
type failure struct {
	status   int
	Message  string    `json:"error"`
	Hint     string    `json:"hint,omitempty"`
	Position *position `json:"position,omitempty"`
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

// inQuery reports a fault in the text of a query.
func inQuery(text string, fault *grammar.Error) *failure {
	start := utf8.RuneCountInString(text[:fault.Span.Start])
	return &failure{
		status: http.StatusBadRequest, Message: fault.Message, Hint: fault.Hint,
		Position: &position{fault.Line, fault.Column, start, start + utf8.RuneCountInString(text[fault.Span.Start:fault.Span.End])},
	}
}

func (s *Server) fail(w http.ResponseWriter, r *http.Request, err error) {
	f, ok := errors.AsType[*failure](err)
	switch {
	case ok:
	case errors.Is(err, nets.ErrBudget), errors.Is(err, layout.ErrTooLarge):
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
