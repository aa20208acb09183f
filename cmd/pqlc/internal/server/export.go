package server

import (
	"bufio"
	"context"
	"net/http"
	"strconv"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/sheet"
	"github.com/pqlc/pqlc/runtime"
)

// export streams a whole answer as CSV, from one snapshot.
func (s *Server) export(w http.ResponseWriter, r *http.Request) error {
	var request question
	if err := decode(w, r, &request); err != nil {
		return err
	}
	begun := false
	err := s.read(r.Context(), func(ctx context.Context, ix *snapshot) error {
		q, err := s.bind(ix, request, 0)
		if err != nil {
			return err
		}
		answer, err := q.plan.Run(ctx)
		if err != nil {
			return q.blame(err)
		}
		// A client that stops reading must not keep its turn. Only test recorders lack deadlines.
		deadline, _ := ctx.Deadline()
		http.NewResponseController(w).SetWriteDeadline(deadline)
		w.Header().Set("Content-Type", "text/csv; charset=utf-8")
		w.Header().Set("Content-Disposition", `attachment; filename="answer.csv"`)
		begun = true
		return writeCSV(bufio.NewWriter(w), answer, q.program.Count)
	})
	if err != nil && begun {
		s.log.Printf("a download was cut off: %v", err)
		panic(http.ErrAbortHandler) // breaks the connection, so that the part does not pass for the whole
	}
	return err
}

func writeCSV(out *bufio.Writer, answer *runtime.Answer, countOnly bool) error {
	write := func(row ...string) error {
		_, err := out.Write(sheet.AppendRow(out.AvailableBuffer(), row))
		return err
	}
	// The writer keeps its first error for later calls.
	if countOnly {
		write("count")
		write(strconv.Itoa(answer.Count()))
		return out.Flush()
	}
	columns := answer.Columns()
	write(columns...)
	row := make([]string, len(columns))
	for m := range answer.Models() {
		for i, name := range columns {
			row[i], _ = m.Attribute(name)
		}
		if err := write(row...); err != nil {
			return err
		}
	}
	return out.Flush()
}
