package process

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"

	"github.com/pqlc/pqlc/bench/internal/generate"
)

// A Release is the commit of a release that speed is measured against.
type Release string

// The releases.
const (
	FirstRelease  Release = "b153f03"
	SecondRelease Release = "e4a63bf"
)

// Build builds the release from the clone's history, and keeps it below a work folder.
func (r Release) Build(ctx context.Context, work string) (Binary, error) {
	here, err := Go(ctx)
	if err != nil {
		return "", err
	}
	dir, err := generate.Keep(filepath.Join(work, "release-"+string(r)), func(draft string) error {
		source := filepath.Join(draft, "source")
		for _, args := range [][]string{{"clone", "--quiet", "--no-checkout", here.Dir, source}, {"-C", source, "checkout", "--quiet", string(r)}} {
			if _, _, err := Run(exec.CommandContext(ctx, "git", args...)); err != nil {
				return err
			}
		}
		_, err := build(ctx, source, draft)
		return err
	})
	return Binary(filepath.Join(dir, binaryName)), err
}

// A Timed query is one that "pqlc bench" has measured.
type Timed struct {
	// Seconds is the median time to bind it plus that to run it.
	Seconds float64
	Models  int
}

// Bench runs a "pqlc bench" command, and returns what it found for each query.
func Bench(cmd *exec.Cmd) ([]Timed, error) {
	cmd.Args = append(cmd.Args, "--format", "json")
	output, _, err := Run(cmd)
	if err != nil {
		return nil, err
	}
	var report struct {
		Queries []struct {
			Models int
			Stages map[string]struct {
				Median float64 `json:"median_ns"`
			}
		}
	}
	if err := json.Unmarshal([]byte(output), &report); err != nil {
		return nil, fmt.Errorf("%v: %w", cmd, err)
	}
	timed := make([]Timed, len(report.Queries))
	for i, q := range report.Queries {
		timed[i] = Timed{(q.Stages["bind"].Median + q.Stages["run"].Median) / 1e9, q.Models}
	}
	return timed, nil
}
