package server

import (
	"cmp"
	"context"
	"io"
	"net/http"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
)

// A download is a file whose content is worked out, and is ready to be written.
type download struct {
	name, contentType string
	write             func(io.Writer) error
}

// stream answers with a file, which it writes from one snapshot.
func stream[Request any](s *Server, w http.ResponseWriter, r *http.Request, prepare answerer[*Request, download]) error {
	var request Request
	if err := decode(w, r, &request); err != nil {
		return err
	}
	begun := false
	err := s.read(r.Context(), func(ctx context.Context, ix *snapshot) error {
		file, err := prepare(ctx, ix, &request)
		if err != nil {
			return err
		}
		// A client that stops reading must not keep its turn. Only test recorders lack deadlines.
		deadline, _ := ctx.Deadline()
		http.NewResponseController(w).SetWriteDeadline(deadline)
		w.Header().Set("Content-Type", file.contentType)
		w.Header().Set("Content-Disposition", `attachment; filename="`+file.name+`"`)
		begun = true
		return file.write(w)
	})
	if err != nil && begun {
		s.log.Printf("a download was cut off: %v", err)
		panic(http.ErrAbortHandler) // breaks the connection, so that the part does not pass for the whole
	}
	return err
}

// export streams a whole answer as CSV.
func (s *Server) export(w http.ResponseWriter, r *http.Request) error {
	return stream(s, w, r, func(ctx context.Context, ix *snapshot, request *question) (download, error) {
		q, err := s.bind(ctx, ix, *request, 0)
		if err != nil {
			return download{}, err
		}
		result, err := q.plan.Run(ctx)
		if err != nil {
			return download{}, q.blame(ctx, err)
		}
		table, err := answer.NewTable(ctx, ix.Index, q.program, result)
		return download{"answer.csv", "text/csv; charset=utf-8", func(w io.Writer) error {
			c := console.New(nil, w, io.Discard)
			return cmp.Or(output.Write(c, output.CSV, table.Until(ctx)), ctx.Err(), c.Out.Flush())
		}}, q.blame(ctx, err)
	})
}
