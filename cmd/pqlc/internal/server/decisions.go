package server

import (
	"context"
	"errors"
	"mime"
	"net/http"
	"syscall"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/glossary"
	"github.com/pqlc/pqlc/nets"
)

type decisionsRequest struct {
	Decisions []decision `json:"decisions"`
}

type decision struct {
	Term  string `json:"term"`
	Label string `json:"label"`
	// Decision is a pointer so that a field that was forgotten does not take a decision back.
	Decision *glossary.Answer `json:"decision"`
}

type decisionsResponse struct {
	Saved int `json:"saved"`
}

// decide saves decisions to the glossary, all or none. It is the only route that
// writes, and no request can name the file. The next request that reads the index
// waits until the models are under the new glossary.
func (s *Server) decide(w http.ResponseWriter, r *http.Request) error {
	file := s.source.glossary
	if file == nil {
		return failf(http.StatusForbidden, `the server has no glossary to write to; start it as "pqlc serve --glossary FILE"`)
	}
	// An old browser may send another site's form without an Origin, but never as JSON.
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		return failf(http.StatusUnsupportedMediaType, `decisions must be sent with "Content-Type: application/json"`)
	}
	var request decisionsRequest
	if err := decode(w, r, &request); err != nil {
		return err
	}
	decisions, err := request.validate()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(r.Context(), s.config.Timeout)
	defer cancel()
	err = glossary.Save(ctx, file.path, decisions)
	_, isSystemError := errors.AsType[syscall.Errno](err)
	switch {
	case err == nil:
		file.markChanged()
		return writeJSON(w, http.StatusOK, decisionsResponse{len(decisions)})
	case ctx.Err() != nil:
		return failf(http.StatusGatewayTimeout, "nothing was saved, as another program kept the glossary locked for %v", s.config.Timeout)
	case isSystemError:
		return err
	}
	return failf(http.StatusConflict, "nothing was saved: %v", err)
}

func (request *decisionsRequest) validate() (decisions []glossary.Decision, err error) {
	if len(request.Decisions) == 0 {
		return nil, badRequest(`give decisions, such as {"decisions": [{"term": "Ship goods", "label": "Send parcel", "decision": "yes"}]}`)
	}
	for i, d := range request.Decisions {
		if nets.Normalize(d.Term) == "" || nets.Normalize(d.Label) == "" {
			return nil, badRequest("decision %d needs a term and a label", i+1)
		}
		if d.Decision == nil || *d.Decision != glossary.Yes && *d.Decision != glossary.No && *d.Decision != glossary.Undecided {
			return nil, badRequest(`decision %d must be "yes", "no", or "" to take an earlier one back`, i+1)
		}
		decisions = append(decisions, glossary.Decision{Term: d.Term, Label: d.Label, Answer: *d.Decision})
	}
	return decisions, nil
}
