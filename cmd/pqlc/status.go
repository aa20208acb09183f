package main

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
)

type statusCmd struct {
	indexFlag
	formatFlag
}

func (*statusCmd) Help() string {
	return `Lists the models whose files have changed or are gone, the new files in the
indexed folders, the models that an earlier pqlc read, and the glossary if its
decisions have changed. Exits with 1 if there are any.

Example:

    pqlc status`
}

func (cmd *statusCmd) Run(c *console.Console) error {
	if err := cmd.format().Check(c); err != nil {
		return err
	}
	source := sourceFlags{indexFlag: cmd.indexFlag}
	source.writesReport = true
	return source.read(c, func(ix *index.Index) error {
		status, err := ix.Status(context.Background())
		if err != nil {
			return err
		}
		var rows [][]string
		for _, kind := range statusKinds(&status) {
			for _, path := range kind.paths {
				rows = append(rows, []string{path, kind.name})
			}
		}
		slices.SortFunc(rows, slices.Compare)
		if len(rows) > 0 || cmd.format() != output.Table {
			result := output.Rows{Columns: output.Columns("path", "status"), All: slices.Values(rows)}
			if err := output.Write(c, cmd.format(), result); err != nil {
				return err
			}
		}
		if reading := ix.Reading(); reading != 0 {
			c.Notef("the index was made with %v", reading)
		}
		if terms := len(ix.Glossary().Terms()); terms > 0 {
			c.Notef("the index uses a glossary of %s", display.Count(terms, "term"))
		}
		if len(rows) == 0 {
			c.Notef("up to date: %s", display.Count(ix.Len(), "model"))
			return nil
		}
		c.Notef("%s; %s", countStatus(&status), updateHint(&status))
		return errFindings
	})
}

type statusKind struct {
	name  string
	paths []string
}

func statusKinds(status *index.Status) []statusKind {
	changed, gone := status.Changed, status.Gone
	if isFile(status.Glossary) {
		changed = append(slices.Clip(changed), status.Glossary)
	} else if status.Glossary != "" {
		gone = append(slices.Clip(gone), status.Glossary)
	}
	return []statusKind{{"changed", changed}, {"gone", gone}, {"new", status.New}, {"outdated", status.Outdated}}
}

// countStatus returns a text such as "2 changed, 1 gone".
func countStatus(status *index.Status) string {
	var parts []string
	for _, kind := range statusKinds(status) {
		if len(kind.paths) > 0 {
			parts = append(parts, display.Number(len(kind.paths))+" "+kind.name)
		}
	}
	return strings.Join(parts, ", ")
}

func updateHint(status *index.Status) string {
	if len(status.Gone) > 0 {
		return `run "pqlc index PATH --prune" to bring the index up to date`
	}
	return `run "pqlc index PATH" to bring the index up to date`
}

// staleWarning says how an index differs from its files. It is empty if they agree.
func staleWarning(status index.Status) string {
	// A changed glossary has a warning of its own.
	status.Outdated, status.Glossary = nil, ""
	if status.Current() {
		return ""
	}
	first := slices.Concat(status.Changed, status.Gone, status.New)[0]
	return fmt.Sprintf(`model files have changed since they were indexed (%s, such as %s); "pqlc status" lists them; %s`,
		countStatus(&status), first, updateHint(&status))
}

// A quick comparison is tried for up to quickModels models, whose files take about half of quickTime to look at.
const (
	quickModels = 5000
	quickTime   = 50 * time.Millisecond
)

// warnIfStaleQuickly gives the staleWarning where that costs no noticeable time, even on a share that hangs.
func warnIfStaleQuickly(c *console.Console, dir string) {
	ctx, cancel := context.WithTimeout(context.Background(), quickTime)
	defer cancel()
	result := make(chan string, 1)
	go func() {
		// The comparison may outlast the command's use of the index, so it opens its own.
		var warning string
		if ix, err := index.Open(dir); err == nil {
			defer ix.Close()
			if ix.Len() <= quickModels {
				if status, err := ix.Status(ctx); err == nil { // the query reports any damage that matters to it
					warning = staleWarning(status)
				}
			}
		}
		result <- warning
	}()
	select {
	case warning := <-result:
		if warning != "" {
			c.Warnf("%s", warning)
		}
	case <-ctx.Done():
	}
}
