package main

import (
	"context"
	"errors"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/pqlc/pqlc/bench/internal/process"
)

// bpmn weighs checking a folder of diagrams against the second release, which read parallel instances as one.
func (s *session) bpmn(ctx context.Context) error {
	if s.Diagrams == "" {
		return nil
	}
	earlier, err := process.SecondRelease.Build(ctx, s.Work)
	if err != nil {
		return err
	}
	now, err := s.pqlc(ctx)
	if err != nil {
		return err
	}
	for _, command := range []string{"check", "check --end-to-end"} {
		times, err := byTurns(rounds, func(side int) (float64, error) {
			cmd := [...]process.Binary{earlier, now}[side].Command(ctx, s.Threads, append(strings.Fields(command), s.Diagrams)...)
			start := time.Now()
			_, _, err := process.Run(cmd)
			if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 1 {
				err = nil // some model is not sound
			}
			return time.Since(start).Seconds(), err
		})
		if err != nil {
			return err
		}
		s.record("pqlc "+command+", time against the second release", filepath.Base(s.Diagrams), times[1]/times[0], "×", atMost(1.5), versus(times[1], times[0]))
	}
	return nil
}
